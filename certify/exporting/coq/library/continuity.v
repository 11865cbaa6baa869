(** ** Arguments by continuity *)

(** Polynomial functions of one real variable, in Horner's form. *)
Inductive univariate : (R -> R) -> Prop :=
| zero_function f : (forall t, f t = 0) -> univariate f
| horner c g f : univariate g -> (forall t, f t = c + t * g t) -> univariate f.

Lemma univariate_ext f g : univariate f -> (forall t, g t = f t) -> univariate g.
Proof.
  intros [? H|c h ? Hh H] E; [apply zero_function|apply (horner c h); trivial]; intros; now rewrite E.
Qed.

Lemma univariate_constant c : univariate (fun _ => c).
Proof. apply (horner c (fun _ => 0)); [now apply zero_function|intros; ring]. Qed.

Lemma univariate_affine a b : univariate (fun t => a + t * b).
Proof. apply (horner a _ _ (univariate_constant b)). trivial. Qed.

Lemma univariate_combine a f : univariate f -> forall g, univariate g -> univariate (fun t => f t + a * g t).
Proof.
  intros Hf g Hg. revert f Hf. induction Hg as [g Eg|d g' g Hg' IH Eg]; intros f Hf.
  - apply (univariate_ext f); trivial. intros. rewrite Eg. ring.
  - destruct Hf as [f Ef|c f' f Hf' Ef].
    + apply (horner (a * d) _ _ (IH _ (univariate_constant 0))). intros. rewrite Ef, Eg. ring.
    + apply (horner (c + a * d) _ _ (IH _ Hf')). intros. rewrite Ef, Eg. ring.
Qed.

Lemma univariate_mul f g : univariate f -> univariate g -> univariate (fun t => f t * g t).
Proof.
  intros Hf Hg. induction Hf as [f E|c h f _ IH E]; [apply zero_function; intros; rewrite E; ring|].
  apply (univariate_ext (fun t => 0 + t * (h t * g t) + c * g t)); [|intros; rewrite E; ring].
  apply univariate_combine; trivial. now apply (horner 0 _ _ IH).
Qed.

Lemma univariate_eval path e :
  (forall i, univariate (fun t => path t i)) -> univariate (fun t => eval (path t) e).
Proof.
  intros H. induction e; simpl; unfold Rdiv; auto using univariate_constant, univariate_mul.
  - apply (univariate_ext _ _ (univariate_combine 1 _ IHe1 _ IHe2)). intros. ring.
  - apply (univariate_ext _ _ (univariate_combine (-1) _ IHe1 _ IHe2)). intros. ring.
  - apply (univariate_ext _ _ (univariate_mul _ _ (univariate_constant (-1)) IHe)). intros. ring.
  - induction n; simpl; auto using univariate_constant, univariate_mul.
Qed.

Lemma continuity_ext f g : continuity f -> (forall t, g t = f t) -> continuity g.
Proof.
  intros H E x eps Heps. destruct (H x eps Heps) as (delta & Hdelta & Hnear).
  exists delta. split; trivial. intros y. rewrite !E. apply Hnear.
Qed.

Lemma univariate_continuous f : univariate f -> continuity f.
Proof.
  assert (Hconstant : forall c, continuity (fun _ => c)) by (intros; now apply continuity_const).
  induction 1 as [f E|c g f _ IH E]; (eapply continuity_ext; [|exact E]); trivial.
  apply (continuity_plus (fun _ => c)), (continuity_mult id); trivial.
  apply derivable_continuous, derivable_id.
Qed.

Lemma stays_near f : continuity f -> f 0 <> 0 ->
  exists delta, 0 < delta /\ forall t, 0 < t < delta -> Rabs (f t - f 0) < Rabs (f 0).
Proof.
  intros H Hf. destruct (H 0 _ (Rabs_pos_lt _ Hf)) as (delta & Hdelta & Hnear).
  exists delta. split; trivial. intros t Ht. apply Hnear. repeat split; [lra|].
  change (Rabs (t - 0) < delta). rewrite Rabs_pos_eq; lra.
Qed.

(** A polynomial that is not zero has no roots just to the right of 0. *)
Lemma isolated_root d :
  univariate d -> d 1 <> 0 -> exists delta, 0 < delta /\ forall t, 0 < t < delta -> d t <> 0.
Proof.
  induction 1 as [d E|c g d Hg IH E]; intros H1; [now rewrite E in H1|].
  destruct (Req_dec c 0) as [->|Hc].
  - destruct IH as (delta & Hdelta & Hnear); [rewrite E in H1; lra|].
    exists delta. split; trivial. intros t Ht. rewrite E, Rplus_0_l.
    apply Rmult_integral_contrapositive_currified; auto. lra.
  - destruct (stays_near d) as (delta & Hdelta & Hnear).
    + now apply univariate_continuous, (horner c g).
    + rewrite E. lra.
    + exists delta. split; trivial. intros t Ht Hzero. specialize (Hnear t Ht).
      rewrite Hzero, Rminus_0_l, Rabs_Ropp in Hnear. lra.
Qed.

Lemma cancel_denominator d p :
  univariate d -> continuity p -> d 1 <> 0 -> (forall t, 0 <= d t /\ 0 <= d t * p t) -> p 0 >= 0.
Proof.
  intros Hd Hp H1 H. apply Rnot_lt_ge. intros Hneg.
  destruct (isolated_root d Hd H1) as (a & Ha & Hroots).
  destruct (stays_near p Hp) as (b & Hb & Hnear); [lra|].
  pose proof (Rmin_pos a b Ha Hb). pose proof (Rmin_l a b). pose proof (Rmin_r a b).
  assert (exists t, 0 < t < a /\ 0 < t < b) as (t & Hta & Htb) by (exists (Rmin a b / 2); lra).
  specialize (Hroots t Hta). specialize (Hnear t Htb). destruct (H t).
  rewrite (Rabs_left (p 0)) in Hnear by trivial. apply Rabs_def2 in Hnear.
  assert (0 < d t * - p t) by (apply Rmult_lt_0_compat; lra). lra.
Qed.

(** The denominator is positive at [sample]. On the segment from any point to there, it has finitely
    many roots, and [p] is nonnegative away from them. *)
Lemma by_continuity sample denominator terms hyps p :
  let d := terms_sum [] denominator in
  has_sign (Z.ltb 0) (put sample d) && terms_valid [] denominator && adds_up [] (d * p) terms [] = true ->
  shows hyps p.
Proof.
  intros d. rewrite !andb_true_iff. intros [[Hs Hd] H] env _.
  set (path t i := env i + t * (eval env (image sample i) - env i)).
  assert (Hpath : forall e, univariate (fun t => eval (path t) e))
    by (intros; apply univariate_eval; intros; apply univariate_affine).
  simpl. rewrite <- (put_sound [] env env), (put_sound [] env (path 0))
    by (intros i; unfold path; simpl; ring).
  apply (cancel_denominator _ _ (Hpath d) (univariate_continuous _ (Hpath p))).
  - rewrite <- (put_sound sample env) by (intros i; unfold path; ring).
    now apply Rgt_not_eq, positive_constant.
  - split; [now apply terms_nonnegative|]. now apply (adds_up_sound (path t) []) in H.
Qed.

(** *** New variables, by the intermediate value theorem *)

Definition update (env : positive -> R) v r i := if Pos.eqb i v then r else env i.

Fixpoint avoids v e : bool :=
  match e with
  | Num _ => true
  | Var i => negb (Pos.eqb i v)
  | Add a b | Sub a b | Mul a b => avoids v a && avoids v b
  | Opp a | Div a _ | Pow a _ => avoids v a
  end.
Definition fresh_in v := forallb (fun f => avoids v (gap f)).
Definition number_of v := match v with Var i => i | _ => xH end.

Lemma avoids_sound env v r e : avoids v e = true -> eval (update env v r) e = eval env e.
Proof.
  induction e; simpl; rewrite ?andb_true_iff; intros H; try (rewrite ?IHe, ?IHe1, ?IHe2; tauto).
  unfold update. now destruct (Pos.eqb i v).
Qed.

Lemma fresh_sound env v r facts :
  fresh_in v facts = true -> Forall (holds env) facts -> Forall (holds (update env v r)) facts.
Proof.
  unfold fresh_in. rewrite forallb_forall, !Forall_forall. intros Hv H f Hf.
  specialize (H f Hf). pose proof (avoids_sound env v r _ (Hv f Hf)). destruct f; simpl in *; lra.
Qed.

Definition root_facts v f := [1 - Var v ^ 2 >= 0; f = 0]%E.
Definition changes_sign hyps v f := shows hyps (- put [(Var v, -1)]%E f) /\ shows hyps (put [(Var v, 1)]%E f).

Lemma root_exists env v f hyps :
  fresh_in v hyps = true -> changes_sign hyps v f -> Forall (holds env) hyps ->
  exists r, Forall (holds (update env v r)) (hyps ++ root_facts v f).
Proof.
  intros Hv [Hlow Hhigh] Hh. specialize (Hlow env Hh). specialize (Hhigh env Hh). simpl in Hlow, Hhigh.
  assert (Hput : forall n, maps [(Var v, Num n)] env (update env v (IZR n))).
  { intros n i. unfold image, update, is_variable. simpl. now destruct (Pos.eqb i v). }
  rewrite (put_sound _ _ _ _ (Hput _)) in Hlow. rewrite (put_sound _ _ _ _ (Hput _)) in Hhigh.
  destruct (IVT_cor (fun t => eval (update env v t) f) (-1) 1) as (r & Hr & Hzero).
  - apply univariate_continuous, univariate_eval. intros i. unfold update.
    destruct (Pos.eqb i v); [|apply univariate_constant].
    apply (univariate_ext _ _ (univariate_affine 0 1)). intros. ring.
  - lra.
  - pose proof (Rmult_le_pos _ _ (Rge_le _ _ Hlow) (Rge_le _ _ Hhigh)). lra.
  - exists r. apply Forall_app. split; [now apply fresh_sound|]. repeat apply Forall_cons; trivial.
    simpl. unfold update. rewrite Pos.eqb_refl.
    assert (0 <= (1 - r) * (1 + r)) by (apply Rmult_le_pos; lra). lra.
Qed.

Lemma by_root t f hyps p (v := number_of t) :
  fresh_in v hyps && avoids v p = true -> changes_sign hyps v f -> shows (hyps ++ root_facts v f) p ->
  shows hyps p.
Proof.
  rewrite andb_true_iff. intros [Hv Hp] Hf H env Hh. destruct (root_exists env v f hyps Hv Hf Hh) as [r Hr].
  simpl. rewrite <- (avoids_sound env v r p Hp). now apply (H (update env v r)).
Qed.
