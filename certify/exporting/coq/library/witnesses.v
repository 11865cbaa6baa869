(** ** Points and curves that satisfy a list of facts *)

Definition satisfiable facts := exists env, conjunction env facts.

Definition evident f :=
  has_sign (if is_weak f then Z.leb 0 else if is_strict f then Z.ltb 0 else Z.eqb 0) (gap f).

Lemma evident_sound env f : evident f = true -> holds env f.
Proof.
  pose proof (nonnegative_constant (gap f) env) as Hweak.
  pose proof (positive_constant (gap f) env) as Hstrict.
  destruct f; intros H;
    [apply Hweak in H|apply Hstrict in H|now apply same_sound|apply Hweak in H|apply Hstrict in H];
    simpl in *; lra.
Qed.

Lemma by_evaluation s facts :
  forallb (fun f => evident (on_sides (put s) f)) facts = true -> satisfiable facts.
Proof.
  rewrite forallb_forall. intros H. eexists.
  apply as_conjunction, (all_hold s [] facts (fun _ => 0)); trivial.
  induction facts; constructor; [intros env _; apply evident_sound|]; auto with datatypes.
Qed.

(** The facts can be met, if these hypotheses on some parameters can. *)
Definition reachable hyps facts := forall env, Forall (holds env) hyps -> satisfiable facts.

Lemma by_parameters facts : reachable [] facts -> satisfiable facts.
Proof. intros H. now apply (H (fun _ => 0)). Qed.

Lemma by_parameter t f hyps facts (v := number_of t) :
  fresh_in v hyps = true -> changes_sign hyps v f -> reachable (hyps ++ root_facts v f) facts ->
  reachable hyps facts.
Proof. intros Hv Hf H env Hh. destruct (root_exists env v f hyps Hv Hf Hh) as [r Hr]. exact (H _ Hr). Qed.

Lemma by_coordinates s hyps facts : entails_at hyps s facts -> reachable hyps facts.
Proof. intros H env Hh. eexists. eapply as_conjunction, all_hold; eauto. Qed.

(** The facts can be met for each positive value of the variable [t]. *)
Definition always_satisfiable t facts :=
  forall r, r > 0 -> exists env, eval env t = r /\ conjunction env facts.

(** The coordinates [s] are polynomials in [t] and [u = 1 / d]. *)
Lemma by_curve u d s t facts (v := number_of u) :
  fresh_in v [t > 0]%E && avoids v d
  && same (put s t) (Var (number_of t)) && same t (Var (number_of t)) = true ->
  entails [t > 0]%E (d > 0)%E ->
  entails_at [t > 0; Var v > 0; Var v * d = 1]%E s facts ->
  always_satisfiable t facts.
Proof.
  rewrite !andb_true_iff. intros [[[Hv Hd] Hs] Ht] Hpositive H r Hr.
  set (start (_ : positive) := r). set (env := update start v (/ eval start d)).
  assert (Estart : eval start t = r) by apply (same_sound _ _ start Ht).
  assert (Eenv : eval env t = r).
  { rewrite <- Estart. apply avoids_sound. simpl in Hv. now rewrite !andb_true_r in Hv. }
  assert (Hstart : eval start d > 0) by (apply (Hpositive start), Forall_cons; trivial; simpl; lra).
  assert (Eu : env v = / eval start d) by (unfold env, update; now rewrite Pos.eqb_refl).
  exists (fun i => eval env (image s i)). split.
  - rewrite <- (put_sound s env) by easy. now rewrite (same_sound _ _ env Hs), <- (same_sound _ _ env Ht).
  - eapply as_conjunction, all_hold; eauto. repeat apply Forall_cons; trivial; simpl; rewrite ?Eu.
    + lra.
    + now apply Rinv_0_lt_compat.
    + unfold env. rewrite avoids_sound by trivial. field. lra.
Qed.
