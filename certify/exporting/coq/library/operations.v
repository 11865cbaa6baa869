(** ** The laws of division, square roots, absolute values, minima and maxima *)

(** The facts hold exactly where the domain's condition does and [t] has the value [r]. *)
Definition defines env (facts domain : formula) t r := sat env facts <-> sat env domain /\ eval env t = r.

Lemma defined {env facts domain t r} :
  defines env facts domain t r -> eval env t = r -> obeys env (Law domain facts []).
Proof. intros H E Hd. split; [now apply H|constructor]. Qed.

Lemma law_of env needed given n v :
  (sat env needed -> sat env given /\ eval env n = eval env v) -> obeys env (Law needed given [(n, v)]%E).
Proof. intros H [Hg E]%H. repeat constructor; trivial. Qed.

Lemma part {env facts domain t r} n :
  defines env facts domain t r -> eval env n = r -> obeys env (Law facts domain [(n, t)]%E).
Proof. intros H E. apply law_of. intros [Hd Et]%H. split; congruence. Qed.

Lemma integer_variable env t z : eval env t = IZR z -> obeys env (Law Top (Whole t) []).
Proof. intros E. apply as_law. simpl. eauto. Qed.

Lemma the_value env a t : defines env (t - a = 0) Top t (eval env a).
Proof. unfold defines. simpl. lra. Qed.

Definition inverse_facts a t := Fact (t * a - 1 = 0).

Lemma the_inverse env a t : defines env (inverse_facts a t) (a <> 0) t (/ eval env a).
Proof.
  unfold defines. simpl. split; [intros H|intros [H ->]; now field].
  assert (eval env a <> 0) by (intros E; rewrite E in H; lra). split; trivial.
  apply Rmult_eq_reg_r with (eval env a); trivial. rewrite Rinv_l; lra.
Qed.

Lemma quotient env n a b t :
  eval env n = eval env a / eval env b -> obeys env (Law (inverse_facts b t) (b <> 0) [(n, a * t)]%E).
Proof. intros E. apply law_of. intros [H Et]%the_inverse. split; trivial. simpl. now rewrite Et. Qed.

Definition root_facts_of q a t := All [Fact (t ^ q - a = 0); Fact (t >= 0); Fact (a >= 0)].

Lemma the_sqrt env a t : defines env (root_facts_of 2 a t) (a >= 0) t (sqrt (eval env a)).
Proof.
  unfold defines. simpl. split.
  - intros (E & Ht & Ha & _). split; trivial. symmetry. apply sqrt_lem_1; lra.
  - intros [Ha ->]. pose proof (sqrt_pos (eval env a)). rewrite Rmult_1_r, sqrt_sqrt; lra.
Qed.

Definition extreme_facts (gap_to : expr -> expr) options :=
  And (All (map (fun a => Fact (gap_to a >= 0)) options)) (Either (map (fun a => [Fact (gap_to a = 0)]) options)).

Fixpoint nested (choose : R -> R -> R) env a rest :=
  match rest with [] => eval env a | b :: rest => choose (eval env a) (nested choose env b rest) end.

Lemma extreme env choose sign gap_to t :
  sign = 1 /\ choose = Rmax \/ sign = -1 /\ choose = Rmin ->
  (forall a, eval env (gap_to a) = sign * (eval env t - eval env a)) ->
  forall rest a, defines env (extreme_facts gap_to (a :: rest)) Top t (nested choose env a rest).
Proof.
  intros Hc Hgap rest a. unfold defines, extreme_facts. cbn [sat].
  set (above options := sat env (All (map (fun a => Fact (gap_to a >= 0)) options))).
  set (at_one options := sat env (Either (map (fun a => [Fact (gap_to a = 0)]) options))).
  fold (above (a :: rest)) (at_one (a :: rest)).
  assert (H : let d := sign * (eval env t - nested choose env a rest) in
            (above (a :: rest) <-> d >= 0) /\ (at_one (a :: rest) -> d <= 0) /\ (d = 0 -> at_one (a :: rest))).
  { revert a. induction rest as [|b rest IH]; intros a; [unfold above, at_one; simpl; rewrite Hgap; lra|].
    change (above (a :: b :: rest)) with (eval env (gap_to a) >= 0 /\ above (b :: rest)).
    change (at_one (a :: b :: rest)) with (eval env (gap_to a) = 0 /\ True \/ at_one (b :: rest)).
    destruct (IH b) as (Habove & Hlow & Hone). cbn [nested]. cbv zeta. rewrite Hgap, Habove.
    clear IH Habove Hgap. revert Hlow Hone. generalize (nested choose env b rest) (at_one (b :: rest)).
    intros m P. destruct Hc as [[-> ->]|[-> ->]]; unfold Rmax, Rmin; destruct Rle_dec; intros Hlow Hone;
      (split; [lra|split; [intros [|?%Hlow]; lra|intros; (left; lra) || (right; apply Hone; lra)]]). }
  destruct H as (-> & Hlow & Hone). clear Hgap.
  split; [intros [? ?%Hlow]|intros [_ E]; split; [|apply Hone]]; destruct Hc as [[-> _]|[-> _]]; lra.
Qed.

Lemma the_max env a rest t : defines env (extreme_facts (Sub t) (a :: rest)) Top t (nested Rmax env a rest).
Proof. apply (extreme _ _ 1); auto. intros. simpl. ring. Qed.

Lemma the_min env a rest t :
  defines env (extreme_facts (fun b => Sub b t) (a :: rest)) Top t (nested Rmin env a rest).
Proof. apply (extreme _ _ (-1)); auto. intros. simpl. ring. Qed.

Lemma the_abs env a t : defines env (extreme_facts (Sub t) [a; Opp a]) Top t (Rabs (eval env a)).
Proof. unfold defines, Rabs. simpl. destruct Rcase_abs; lra. Qed.

Strategy expand [nested].
