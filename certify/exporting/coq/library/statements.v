(** ** From a statement to polynomials, and back

    Each part of a statement that is no polynomial has a variable, whose value is that part. Laws say which
    polynomial the part is equal to, and what else holds. The rest is propositional logic. *)

Record law := Law { needs : formula; gives : formula; names : substitution }.

Definition equalities env (s : substitution) := Forall (fun e => eval env (fst e) = eval env (snd e)) s.
Definition obeys env l := sat env (needs l) -> sat env (gives l) /\ equalities env (names l).

Lemma put_equal env s e : equalities env s -> eval env (put s e) = eval env e.
Proof.
  intros H. apply put_sound. intros i. destruct (image_cases s i) as [Hin| ->]; trivial.
  unfold equalities in H. rewrite Forall_forall in H. symmetry. exact (H _ Hin).
Qed.

Definition resolved s h := canonical (on_terms (put s) h).

Lemma resolved_sound env s h : equalities env s -> sat env (resolved s h) <-> sat env h.
Proof. intros H. unfold resolved. rewrite canonical_sound. apply on_terms_sound. auto using put_equal. Qed.

Fixpoint conjuncts h rest := match h with And a b => conjuncts a (conjuncts b rest) | _ => h :: rest end.

Lemma conjuncts_sound env h : forall rest,
  sat env h -> Forall (sat env) rest -> Forall (sat env) (conjuncts h rest).
Proof. induction h; simpl; auto. intros rest [] ?. auto. Qed.

(** For a canonical formula, among canonical ones. *)
Fixpoint known hyps h :=
  match h with
  | Top => true
  | And a b => known hyps a &&& known hyps b
  | Or a b => member h hyps ||| known hyps a ||| known hyps b
  | Fact (Ge a b) => member h hyps ||| evident (Ge a b) ||| member (Gt a b) hyps
  | Fact f => member h hyps ||| evident f
  | _ => member h hyps
  end.

Lemma lazy_or (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. apply orb_prop. Qed.
Lemma lazy_and (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. apply andb_prop. Qed.

Ltac by_branches :=
  repeat match goal with
  | H : _ ||| _ = true |- _ => apply lazy_or in H; destruct H as [H|H]
  | H : _ &&& _ = true |- _ => apply lazy_and in H; destruct H as [? H]
  end.

Lemma known_sound env hyps h : Forall (sat env) hyps -> known hyps h = true -> sat env h.
Proof.
  intros Hh. induction h as [[]| | | | | | | |]; cbn [known]; intros H; by_branches;
    try (apply (member_sound env) in H; trivial); try (now apply evident_sound); simpl in *; auto; lra.
Qed.

Record state := State { found : list formula; named : substitution; waiting : list law }.

Definition sound env s :=
  Forall (sat env) (found s) /\ equalities env (named s) /\ Forall (obeys env) (waiting s).

Definition learn h s := State (conjuncts (resolved (named s) h) (found s)) (named s) (waiting s).

Definition name (entry : expr * expr) s :=
  let new := [(fst entry, lowest (put (named s) (snd entry)))] in
  State (map (fun h => if unmentioned (number_of (fst entry)) h then h else resolved new h) (found s))
    (new ++ map (fun e => (fst e, put new (snd e))) (named s)) (waiting s).

Definition try_law l s :=
  if known (found s) (resolved (named s) (says true (needs l)))
  then fold_right name (learn (says true (gives l)) s) (names l)
  else State (found s) (named s) (l :: waiting s).

(** The last law of the list is tried first. *)
Definition saturate s := fold_right try_law (State (found s) (named s) []) (waiting s).

Lemma learn_sound env h s : sound env s -> sat env h -> sound env (learn h s).
Proof. intros (Hf & Hn & Hw) H. repeat split; trivial. apply conjuncts_sound; trivial. now apply resolved_sound. Qed.

Lemma name_sound env e s : sound env s -> eval env (fst e) = eval env (snd e) -> sound env (name e s).
Proof.
  intros (Hf & Hn & Hw) H.
  assert (Hnew : equalities env [(fst e, lowest (put (named s) (snd e)))])
    by (repeat constructor; simpl; now rewrite lowest_sound, put_equal).
  repeat split; trivial.
  - apply Forall_map. revert Hf. apply Forall_impl. intros h. destruct unmentioned; trivial.
    now apply resolved_sound.
  - apply Forall_app. split; trivial. apply Forall_map. generalize Hn. apply Forall_impl. intros.
    cbn [fst snd]. now rewrite put_equal.
Qed.

Lemma saturate_sound env s : sound env s -> sound env (saturate s).
Proof.
  intros (Hf & Hn & Hw). unfold saturate. induction Hw as [|l rest Hl _ IH]; [repeat split; simpl; auto|].
  cbn [fold_right]. revert IH. generalize (fold_right try_law (State (found s) (named s) []) rest).
  intros t Ht. pose proof Ht as (Tf & Tn & Tw). unfold try_law.
  destruct known eqn:E; [|repeat split; simpl; auto].
  apply (known_sound env), resolved_sound, says_sound, Hl in E; trivial. destruct E as [Hg He].
  induction He; simpl; auto using name_sound. apply learn_sound; trivial. now apply says_sound.
Qed.

Fixpoint in_each_case (test : formula -> bool) h :=
  match h with Or a b => in_each_case test a &&& in_each_case test b | Bottom => true | _ => test h end.

Fixpoint some_disjunction (test : formula -> bool) hyps :=
  match hyps with
  | [] => false
  | (Or _ _ as h) :: rest => some_disjunction test rest ||| in_each_case test h
  | _ :: rest => some_disjunction test rest
  end.

Lemma some_disjunction_sound env test hyps :
  Forall (sat env) hyps -> some_disjunction test hyps = true -> exists h, sat env h /\ test h = true.
Proof.
  assert (Heach : forall h, sat env h -> in_each_case test h = true -> exists c, sat env c /\ test c = true).
  { induction h; cbn [in_each_case]; intros Hs H; eauto; by_branches; destruct Hs; auto. }
  induction 1 as [|[] rest Hs _ IH]; trivial; [discriminate|]. cbn [some_disjunction]. intros H.
  apply lazy_or in H. destruct H; eauto.
Qed.

(** A disjunction may be shown by going through the cases of a known one, but not again for its own tail. *)
Fixpoint derives (whole : bool) s h :=
  match h with
  | And a b => derives true s a &&& derives true s b
  | Or a b =>
      let one_of t := derives false t a ||| derives false t b in
      member (resolved (named s) h) (found s) ||| one_of s
      ||| whole &&& some_disjunction (fun case => one_of (saturate (learn case s))) (found s)
  | _ => known (found s) (resolved (named s) h)
  end.

Lemma derives_sound env h : forall whole s, sound env s -> derives whole s h = true -> sat env h.
Proof.
  induction h; intros whole s Hs H; pose proof Hs as (Hf & Hn & _);
    try (now apply (known_sound env), resolved_sound in H); cbn [derives] in H; by_branches;
    try (now simpl; eauto).
  - now apply (member_sound env), resolved_sound in H.
  - apply (some_disjunction_sound env) in H; trivial. destruct H as (c & Hc & H).
    pose proof (saturate_sound _ _ (learn_sound _ _ _ Hs Hc)). by_branches; simpl; eauto.
Qed.

Definition leads laws a b := derives true (saturate (learn a (State [] [] laws))) b.

Lemma leads_sound env laws a b : leads laws a b = true -> Forall (obeys env) laws -> sat env a -> sat env b.
Proof.
  intros H Hl Ha. apply (derives_sound env) in H; trivial. apply saturate_sound, learn_sound; trivial.
  repeat split; trivial; constructor.
Qed.

(** The goal while laws are collected. *)
Definition under env laws h := Forall (obeys env) laws -> sat env h.

Lemma no_laws env h : under env [] h -> sat env h.
Proof. intros H. now apply H. Qed.

Lemma with_law env l laws h : obeys env l -> under env (l :: laws) h -> under env laws h.
Proof. intros Hl H Hh. auto. Qed.

(** A law's premise says what a variable stands for. Coq's kernel checks it by unfolding. *)
Tactic Notation "use" open_constr(lemma) :=
  eapply with_law; [apply lemma; lazymatch goal with |- ?r = _ => exact_no_check (eq_refl r) end|].

Lemma as_law env a b : sat env (Imp a b) -> obeys env (Law a b []).
Proof. intros H Ha. split; [auto|constructor]. Qed.

(** The same proposition, proved at other values of variables that it does not mention. *)
Tactic Notation "recall" constr(a) constr(b) constr(proof) :=
  apply (with_law _ (Law a b [])); [apply as_law; exact_no_check proof|].

Definition follows hyps f := forall env, Forall (sat env) hyps -> holds env f.

(** Where the statement is false, the hypotheses hold and the fact does not. *)
Lemma by_lifting {hyps f} (proved : follows hyps f) env laws h :
  leads laws (says false h) (And (All hyps) (negated f)) = true -> under env laws h.
Proof.
  intros H Hl. destruct (sat_dec env h) as [|N]; trivial. apply says_sound in N.
  destruct (leads_sound env _ _ _ H Hl N) as [Hh Hf]. apply sat_all, proved in Hh.
  now apply (says_sound env f) in Hf.
Qed.

Lemma by_lowering {env a} (met : sat env a) laws h :
  leads laws (says true a) (says true h) = true -> under env laws h.
Proof. intros H Hl. apply says_sound, (leads_sound env _ _ _ H Hl). now apply says_sound. Qed.

Fixpoint joined (facts : list fact) : formula :=
  match facts with [] => Top | [f] => f | f :: rest => And f (joined rest) end.

Strategy expand [chain sat holds eval divide point conjunction joined value_of All Either].

(** Compares the two statements as written, so that an edited theorem fails at once. *)
Ltac spell_out H := cbv [chain sat holds eval divide point Pos.pred Pos.pred_double] in H.
Ltac restate H :=
  let proved := type of H in
  lazymatch goal with
  | |- ?stated => tryif constr_eq proved stated then exact H else fail "the certificate is for another statement"
  end.
