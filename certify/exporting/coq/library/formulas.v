(** ** Formulas, and a canonical form in which to compare them *)

Inductive formula :=
| Fact (f : fact)
| Whole (e : expr)
| Is (f : function) (argument value : expr)
| Top
| Bottom
| And (a b : formula)
| Or (a b : formula)
| Imp (a b : formula)
| Not (a : formula).

Coercion Fact : fact >-> formula.
Bind Scope expr_scope with formula fact.
Notation "a <> b" := (Not (Fact (Eq a b))) : expr_scope.

Fixpoint sat env h : Prop :=
  match h with
  | Fact f => holds env f
  | Whole e => exists z, eval env e = IZR z
  | Is f a t => eval env t = value_of f (eval env a)
  | Top => True
  | Bottom => False
  | And a b => sat env a /\ sat env b
  | Or a b => sat env a \/ sat env b
  | Imp a b => sat env a -> sat env b
  | Not a => ~ sat env a
  end.

Fixpoint chain (connective : formula -> formula -> formula) first last :=
  match first with [] => last | h :: rest => connective h (chain connective rest last) end.
Definition All := fold_right And Top.
Definition Either := fold_right (fun case => Or (All case)) Bottom.

Lemma sat_all env hyps : sat env (All hyps) <-> Forall (sat env) hyps.
Proof. induction hyps; simpl; [now split|]. now rewrite Forall_cons_iff, IHhyps. Qed.

Lemma sat_dec env h : sat env h \/ ~ sat env h.
Proof.
  (* Where it has to, [tauto] uses the axiom of the excluded middle. *)
  induction h as [[]|e| | | | | | |]; simpl; [lra|lra|lra|lra|lra| |lra|intuition idtac..].
  destruct (Req_dec (eval env e) (IZR (up (eval env e) - 1))) as [|N]; [eauto|right].
  intros [z E]. apply N. rewrite <- (tech_up (eval env e) (z + 1)), Z.add_simpl_r; rewrite ?plus_IZR; lra.
Qed.

Fixpoint on_terms (change : expr -> expr) h :=
  match h with
  | Fact f => Fact (on_sides change f)
  | Whole e => Whole (change e)
  | Is f a t => Is f (change a) (change t)
  | And a b => And (on_terms change a) (on_terms change b)
  | Or a b => Or (on_terms change a) (on_terms change b)
  | Imp a b => Imp (on_terms change a) (on_terms change b)
  | Not a => Not (on_terms change a)
  | _ => h
  end.

Lemma on_terms_sound change env env' h :
  (forall e, eval env (change e) = eval env' e) -> sat env (on_terms change h) <-> sat env' h.
Proof. intros H. induction h; simpl; rewrite ?H; try tauto. now apply on_sides_sound. Qed.

Fixpoint unmentioned v h :=
  match h with
  | Fact f => avoids v (gap f)
  | Whole e => avoids v e
  | Is _ a t => avoids v a && avoids v t
  | And a b | Or a b | Imp a b => unmentioned v a && unmentioned v b
  | Not a => unmentioned v a
  | _ => true
  end.

Lemma unmentioned_sound env v r h : unmentioned v h = true -> sat (update env v r) h <-> sat env h.
Proof.
  induction h as [[]| | | | | | | |]; simpl; rewrite ?andb_true_iff; intros H; rewrite ?avoids_sound; tauto.
Qed.

Fixpoint content (p : EnvRing.Pol Z) g :=
  match p with
  | EnvRing.Pc c => Z.gcd c g
  | EnvRing.Pinj _ q => content q g
  | EnvRing.PX a _ b => content a (content b g)
  end.

Fixpoint divided (p : EnvRing.Pol Z) g :=
  match p with
  | EnvRing.Pc c => EnvRing.Pc (c / g)%Z
  | EnvRing.Pinj j q => EnvRing.Pinj j (divided q g)
  | EnvRing.PX a i b => EnvRing.PX (divided a g) i (divided b g)
  end.

(** Expanded, and in lowest terms. *)
Definition lowest e :=
  let (p, d) := normalize e in
  let g := content p (Zpos d) in
  let e' := Div (written_out 1 (divided p g)) (Z.to_pos (Zpos d / g)) in
  if same e' e then e' else e.

Lemma lowest_sound env e : eval env (lowest e) = eval env e.
Proof. unfold lowest. destruct (normalize e). cbv zeta. destruct (same _ e) eqn:E; auto using same_sound. Qed.

Fixpoint leads_negative e :=
  match e with Num n => Z.ltb n 0 | Add a _ | Mul a _ | Div a _ => leads_negative a | _ => false end.

Definition canonical_fact f :=
  let p := lowest (gap f) in
  if is_weak f then Ge p 0 else if is_strict f then Gt p 0
  else Eq (if leads_negative p then lowest (- p) else p) 0.

Fixpoint canonical h :=
  match h with
  | Fact f => Fact (canonical_fact f)
  | And a b => And (canonical a) (canonical b)
  | Or a b => Or (canonical a) (canonical b)
  | _ => on_terms lowest h
  end.

Lemma canonical_sound env h : sat env (canonical h) <-> sat env h.
Proof.
  induction h as [f| | | | | | | |]; try (apply (on_terms_sound lowest), lowest_sound); [|simpl; tauto..].
  unfold canonical, canonical_fact.
  destruct (leads_negative _), f; simpl; repeat (rewrite lowest_sound; simpl); lra.
Qed.

Definition expr_eq_dec (a b : expr) : {a = b} + {a <> b}.
Proof. decide equality; auto using Z.eq_dec, Pos.eq_dec, Nat.eq_dec. Defined.

Definition formula_eq_dec (a b : formula) : {a = b} + {a <> b}.
Proof. decide equality; auto using expr_eq_dec, function_eq_dec. decide equality; apply expr_eq_dec. Defined.

(** Unlike [&&] and [||], these compute their right side only if it matters. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Definition member h hyps := if in_dec formula_eq_dec h hyps then true else false.
Definition alike a b := member a [b] ||| member (canonical a) [canonical b].

Lemma member_sound env h hyps : member h hyps = true -> Forall (sat env) hyps -> sat env h.
Proof. unfold member. rewrite Forall_forall. destruct in_dec; [auto|discriminate]. Qed.

Lemma alike_sound env a b : alike a b = true -> sat env b -> sat env a.
Proof.
  intros H Hb. apply orb_true_iff in H. destruct H as [H|H]; apply (member_sound env) in H; auto.
  - now apply canonical_sound.
  - constructor; trivial. now apply canonical_sound.
Qed.

Definition negated f : formula :=
  match f with
  | Ge a b => Lt a b
  | Gt a b => Le a b
  | Le a b => Gt a b
  | Lt a b => Ge a b
  | Eq a b => Either [[Fact (a > b)]; [Fact (a < b)]]
  end.

(** The formula has this truth value, said with negations pushed inwards. *)
Fixpoint says (truth : bool) h :=
  match h with
  | Fact f => if truth then h else negated f
  | Top => if truth then Top else Bottom
  | Bottom => if truth then Bottom else Top
  | And a b => (if truth then And else Or) (says truth a) (says truth b)
  | Or a b => (if truth then Or else And) (says truth a) (says truth b)
  | Imp a b => (if truth then Or else And) (says (negb truth) a) (says truth b)
  | Not a => says (negb truth) a
  | _ => if truth then h else Not h
  end.

Lemma says_sound env h : (sat env (says true h) <-> sat env h) /\ (sat env (says false h) <-> ~ sat env h).
Proof.
  induction h as [[]| | | | |a [Ta Fa] b [Tb Fb]|a [Ta Fa] b [Tb Fb]|a [Ta Fa] b [Tb Fb]|a [Ta Fa]];
    simpl; rewrite ?Ta, ?Fa, ?Tb, ?Fb; try (pose proof (sat_dec env a); clear - H); try tauto; lra.
Qed.
