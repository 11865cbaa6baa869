(** ** Facts, and the logical steps of a proof *)

Inductive fact := Ge (a b : expr) | Gt (a b : expr) | Eq (a b : expr) | Le (a b : expr) | Lt (a b : expr).

Infix ">=" := Ge : expr_scope.
Infix ">" := Gt : expr_scope.
Infix "=" := Eq : expr_scope.
Infix "<=" := Le : expr_scope.
Infix "<" := Lt : expr_scope.

Definition holds env f : Prop :=
  match f with
  | Ge a b => eval env a >= eval env b
  | Gt a b => eval env a > eval env b
  | Eq a b => eval env a = eval env b
  | Le a b => eval env a <= eval env b
  | Lt a b => eval env a < eval env b
  end.

Definition entails hyps f := forall env, Forall (holds env) hyps -> holds env f.
Notation shows hyps p := (entails hyps (Ge p (Num 0))).

(** Each fact says that its gap is nonnegative, positive or zero. *)
Definition gap f := match f with Ge a b | Gt a b | Eq a b => Sub a b | Le a b | Lt a b => Sub b a end.
Definition is_weak f := match f with Ge _ _ | Le _ _ => true | _ => false end.
Definition is_strict f := match f with Gt _ _ | Lt _ _ => true | _ => false end.
Definition is_equation f := match f with Eq _ _ => true | _ => false end.

Definition hypothesis hyps i := nth i hyps (0 >= 0)%E.
Definition equation hyps i := let f := hypothesis hyps i in if is_equation f then gap f else Num 0.

Lemma hypothesis_holds env hyps i : Forall (holds env) hyps -> holds env (hypothesis hyps i).
Proof.
  intros H. unfold hypothesis. destruct (nth_in_or_default i hyps (0 >= 0)%E) as [Hin| ->].
  - rewrite Forall_forall in H. auto.
  - simpl. lra.
Qed.

Lemma equation_zero env hyps i : Forall (holds env) hyps -> eval env (equation hyps i) = 0.
Proof.
  intros H. apply (hypothesis_holds _ _ i) in H. unfold equation.
  destruct (hypothesis hyps i); simpl in *; lra.
Qed.

Lemma append env hyps f : Forall (holds env) hyps -> holds env f -> Forall (holds env) (hyps ++ [f]).
Proof. intros. apply Forall_app. auto. Qed.

Lemma by_gap hyps f : is_weak f = true -> shows hyps (gap f) -> entails hyps f.
Proof. intros Hf H env Hh. specialize (H env Hh). destruct f; try discriminate; simpl in *; lra. Qed.

Lemma by_both_gaps hyps f :
  is_equation f = true -> shows hyps (gap f) -> shows hyps (- gap f) -> entails hyps f.
Proof.
  intros Hf H H' env Hh. specialize (H env Hh). specialize (H' env Hh).
  destruct f; try discriminate; simpl in *; lra.
Qed.

Lemma by_refuting hyps f : is_strict f = true -> shows (hyps ++ [- gap f >= 0]%E) (-1) -> entails hyps f.
Proof.
  intros Hf H env Hh. destruct (Rlt_le_dec 0 (eval env (gap f))) as [Hg|Hg].
  - destruct f; try discriminate; simpl in *; lra.
  - assert (-1 >= 0); [|lra]. apply (H env), append; trivial. simpl. lra.
Qed.

Lemma by_absurdity hyps f : shows hyps (-1) -> entails hyps f.
Proof. intros H env Hh. specialize (H env Hh). simpl in H. lra. Qed.

Lemma by_cases q hyps f : entails (hyps ++ [q > 0]%E) f -> entails (hyps ++ [- q >= 0]%E) f -> entails hyps f.
Proof.
  intros Hpos Hneg env Hh.
  destruct (Rlt_le_dec 0 (eval env q)); [apply Hpos|apply Hneg]; apply append; trivial; simpl; lra.
Qed.

Lemma by_lemma g hyps f : entails hyps g -> entails (hyps ++ [g]) f -> entails hyps f.
Proof. intros Hg H env Hh. auto using append. Qed.

Definition on_sides (change : expr -> expr) f :=
  match f with
  | Ge a b => Ge (change a) (change b)
  | Gt a b => Gt (change a) (change b)
  | Eq a b => Eq (change a) (change b)
  | Le a b => Le (change a) (change b)
  | Lt a b => Lt (change a) (change b)
  end.

Section Change.
  Variables (change : expr -> expr) (env env' : positive -> R).
  Hypothesis Hchange : forall e, eval env (change e) = eval env' e.

  Lemma on_sides_sound f : holds env (on_sides change f) <-> holds env' f.
  Proof. destruct f; simpl; now rewrite !Hchange. Qed.

  Lemma pull_back hyps p :
    shows (map (on_sides change) hyps) (change p) -> Forall (holds env') hyps -> eval env' p >= 0.
  Proof.
    intros H Hh. rewrite <- Hchange. apply (H env), Forall_map. revert Hh. apply Forall_impl, on_sides_sound.
  Qed.
End Change.

Definition cancels (forward inverse : substitution) :=
  forallb (fun entry => same (put inverse (put forward (fst entry))) (fst entry)) (forward ++ inverse).

Lemma by_substitution forward inverse hyps p :
  cancels forward inverse = true -> shows (map (on_sides (put forward)) hyps) (put forward p) -> shows hyps p.
Proof.
  intros Hc H env. apply (pull_back (put forward) (fun i => eval env (image inverse i))); trivial.
  intros q. apply put_sound. intros i. rewrite <- (put_sound inverse env) by easy.
  unfold cancels in Hc. rewrite forallb_forall in Hc.
  assert (Hkey : forall e, In (Var i, e) (forward ++ inverse) ->
            eval env (put inverse (image forward i)) = env i)
    by (intros e He; exact (same_sound _ _ env (Hc _ He))).
  destruct (image_cases forward i) as [|E]; [eauto using in_or_app|].
  destruct (image_cases inverse i) as [|E']; [eauto using in_or_app|].
  rewrite E. simpl. now rewrite E'.
Qed.

Definition solved x e p := tidy (put [(x, e)] p).

(** Equation [i] says [x = e], up to a constant factor. *)
Lemma by_elimination i x e inverse_slope hyps p :
  same (x - e) (inverse_slope * equation hyps i) = true ->
  shows (map (on_sides (solved x e)) hyps) (solved x e p) -> shows hyps p.
Proof.
  intros Hs H env Hh. apply (pull_back (solved x e) env env) with hyps; trivial.
  intros q. unfold solved. rewrite tidy_sound. apply put_sound.
  apply (same_sound _ _ env) in Hs. cbn [eval] in Hs. rewrite equation_zero in Hs by trivial.
  intros j. destruct (image_cases [(x, e)] j) as [[E|[]]| ->]; trivial.
  remember (image [(x, e)] j) as y eqn:Hy. clear Hy. injection E as -> ->. simpl in Hs. lra.
Qed.

(** The hypotheses imply that each fact holds at the point [s]. *)
Inductive entails_at hyps s : list fact -> Prop :=
| no_more_facts : entails_at hyps s []
| next_fact f rest :
    entails hyps (on_sides (put s) f) -> entails_at hyps s rest -> entails_at hyps s (f :: rest).

Lemma all_hold s hyps facts env :
  entails_at hyps s facts -> Forall (holds env) hyps -> Forall (holds (fun i => eval env (image s i))) facts.
Proof.
  intros H Hh. induction H; constructor; trivial.
  apply (on_sides_sound (put s) env); auto. intros. now apply put_sound.
Qed.

(** Use a result that has its own hypotheses, at the point [s]. *)
Lemma by_instance s needs q hyps p :
  same p (put s q) = true -> shows needs q -> entails_at hyps s needs -> shows hyps p.
Proof.
  intros Hs H Hall env Hh. simpl. rewrite (same_sound _ _ env Hs).
  rewrite (put_sound s env (fun i => eval env (image s i))) by easy. eapply H, all_hold; eauto.
Qed.

(** Applies a lemma whose first premise is a boolean condition. Coq's kernel evaluates it at [Qed];
    the tactic does not, so that the work is done once. *)
Tactic Notation "apply_checked" open_constr(lemma) := apply lemma; [vm_cast_no_check (eq_refl true)|..].

(** *** From expressions back to statements about real numbers *)

Fixpoint point (coordinates : list R) (i : positive) : R :=
  match coordinates, i with
  | [], _ => 0
  | x :: _, xH => x
  | _ :: rest, _ => point rest (Pos.pred i)
  end.

Fixpoint implication env hyps (C : Prop) : Prop :=
  match hyps with [] => C | h :: rest => holds env h -> implication env rest C end.

Fixpoint conjunction env facts : Prop :=
  match facts with [] => True | [f] => holds env f | f :: rest => holds env f /\ conjunction env rest end.

Lemma as_implication env hyps (C : Prop) : (Forall (holds env) hyps -> C) -> implication env hyps C.
Proof. induction hyps; simpl; auto. Qed.

Lemma as_conjunction env facts : Forall (holds env) facts -> conjunction env facts.
Proof. induction 1 as [|f [|]]; simpl in *; auto. Qed.

Lemma at_point {hyps f} : entails hyps f -> forall xs, implication (point xs) hyps (holds (point xs) f).
Proof. auto using as_implication. Qed.

Lemma nowhere {hyps} : shows hyps (-1) -> forall xs, implication (point xs) hyps False.
Proof. intros H xs. apply as_implication. intros Hh. specialize (H _ Hh). simpl in H. lra. Qed.

(** Compares the two statements as written, so that an edited theorem fails at once. *)
Ltac conclude proof :=
  let proved := type of proof in
  let proved :=
    eval cbv [implication conjunction holds eval divide point Pos.pred Pos.pred_double] in proved in
  lazymatch goal with
  | |- ?stated =>
      tryif constr_eq proved stated then exact proof else fail "the certificate is for another statement"
  end.
