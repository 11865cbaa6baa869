(** ** Identities: D * p = visibly nonnegative terms + a combination of equations *)

(** [Corner w c m signs] is [w] copies of [c * m], times the hypotheses numbered in [signs]. *)
Record corner := Corner { copies : nat; coefficient : expr; monomial : expr; signs : list nat }.

(** A term is its body times the hypotheses numbered in [factors]. The body of a circuit is the sum of
    its corners, plus as many copies of [b * inner], where [b] is nonnegative. *)
Inductive term :=
| Squares (factors : list nat) (body : expr)
| Circuit (factors : list nat) (corners : list corner) (b inner : expr).

Definition sum_of {A} (f : A -> expr) := fold_right (fun a => Add (f a)) (Num 0).
Definition product_of {A} (f : A -> expr) := fold_right (fun a => Mul (f a)) (Num 1).
Definition inequalities hyps := product_of (fun i => gap (hypothesis hyps i)).
Definition count n := Num (Z.of_nat n).
Definition all_copies := fold_right (fun c => Nat.add (copies c)) O.
Definition shape hyps c := Mul (monomial c) (inequalities hyps (signs c)).
Definition corner_sum hyps := sum_of (fun c => count (copies c) * (coefficient c * shape hyps c))%E.
Definition coefficient_product := product_of (fun c => Pow (coefficient c) (copies c)).
Definition shape_product hyps := product_of (fun c => Pow (shape hyps c) (copies c)).
Definition corners_valid := forallb (fun c => visible (coefficient c) && visible (monomial c)).

Definition term_expr hyps t : expr :=
  match t with
  | Squares factors body => body * inequalities hyps factors
  | Circuit factors corners b inner =>
      (corner_sum hyps corners + count (all_copies corners) * (b * inner)) * inequalities hyps factors
  end.

Definition term_valid hyps t : bool :=
  match t with
  | Squares _ body => visible body
  | Circuit _ corners b inner =>
      let n := all_copies corners in
      corners_valid corners && visible b && has_sign (Z.leb 0) (coefficient_product corners - b ^ n)
      && (same (shape_product hyps corners) (inner ^ n) || same (shape_product hyps corners) (- inner ^ n))
  end.

Definition strict hyps i := let f := hypothesis hyps i in if is_strict f then gap f else Num 1.
Definition terms_valid hyps := forallb (term_valid hyps).
Definition terms_sum hyps := sum_of (term_expr hyps).

(** Each cofactor multiplies the equation that it numbers. *)
Record cofactor := Cofactor { equation_number : nat; multiplier : expr }.

Definition cofactors_sum hyps := sum_of (fun c => multiplier c * equation hyps (equation_number c))%E.

Definition adds_up hyps p terms cofactors :=
  terms_valid hyps terms && same p (terms_sum hyps terms + cofactors_sum hyps cofactors).

Section AtOnePoint.
  Variables (env : positive -> R) (hyps : list fact).
  Hypothesis Hh : Forall (holds env) hyps.

  Lemma inequalities_nonnegative factors : 0 <= eval env (inequalities hyps factors).
  Proof.
    induction factors as [|i rest IH]; [simpl; lra|]. apply Rmult_le_pos; trivial. fold (eval env).
    pose proof (hypothesis_holds _ _ i Hh). destruct (hypothesis hyps i); simpl in *; lra.
  Qed.

  Lemma strict_positive factors : 0 < eval env (product_of (strict hyps) factors).
  Proof.
    induction factors as [|i rest IH]; [simpl; lra|]. simpl. apply Rmult_lt_0_compat; trivial.
    pose proof (hypothesis_holds _ _ i Hh). unfold strict. destruct (hypothesis hyps i); simpl in *; lra.
  Qed.

  Lemma corners_balanced corners :
    corners_valid corners = true ->
    0 <= eval env (shape_product hyps corners) /\
    balanced (all_copies corners) (eval env (corner_sum hyps corners))
      (eval env (coefficient_product corners) * eval env (shape_product hyps corners)).
  Proof.
    induction corners as [|c rest IH]; [split; [|exists 0]; simpl; lra|].
    simpl. rewrite !andb_true_iff. intros [[Hc Hm] Hrest]. destruct (IH Hrest) as [Hp Hb].
    apply (visible_sound env) in Hc, Hm. pose proof (inequalities_nonnegative (signs c)).
    split; [auto using Rmult_le_pos, pow_le|]. rewrite <- INR_IZR_INZ.
    assert (regroup : forall a m n x y, a ^ n * x * (m ^ n * y) = (a * m) ^ n * (x * y))
      by (intros; rewrite Rpow_mult_distr; ring).
    rewrite regroup. apply balanced_copies; auto using Rmult_le_pos.
  Qed.

  Lemma term_nonnegative t : term_valid hyps t = true -> 0 <= eval env (term_expr hyps t).
  Proof.
    destruct t as [factors body|factors corners b inner]; cbn [term_valid term_expr eval count]; intros H;
      apply Rmult_le_pos; auto using inequalities_nonnegative, visible_sound.
    rewrite !andb_true_iff, orb_true_iff in H. destruct H as [[[Hc Hb] Hsize] Hshape].
    destruct (corners_balanced _ Hc) as [Hp Hbalanced].
    apply (visible_sound env) in Hb. apply (nonnegative_constant _ env) in Hsize. cbn [eval] in Hsize.
    rewrite <- INR_IZR_INZ. apply (am_gm _ _ _ _ Hbalanced).
    assert (E : Rabs (eval env inner) ^ all_copies corners = eval env (shape_product hyps corners)).
    { rewrite RPow_abs, <- (Rabs_pos_eq _ Hp).
      destruct Hshape as [E|E]; rewrite (same_sound _ _ env E); simpl; now rewrite ?Rabs_Ropp. }
    rewrite Rabs_mult, Rpow_mult_distr, E, Rabs_pos_eq by trivial. apply Rmult_le_compat_r; lra.
  Qed.

  Lemma terms_nonnegative terms : terms_valid hyps terms = true -> 0 <= eval env (terms_sum hyps terms).
  Proof.
    induction terms; simpl; [lra|]. rewrite andb_true_iff. intros [].
    auto using Rplus_le_le_0_compat, term_nonnegative.
  Qed.

  Lemma adds_up_sound p terms cofactors : adds_up hyps p terms cofactors = true -> 0 <= eval env p.
  Proof.
    intros H. apply andb_true_iff in H. destruct H as [Ht E]. rewrite (same_sound _ _ env E). clear E.
    apply terms_nonnegative in Ht. induction cofactors; simpl in *; rewrite ?equation_zero by trivial; lra.
  Qed.
End AtOnePoint.

Lemma by_identity terms cofactors hyps p : adds_up hyps p terms cofactors = true -> shows hyps p.
Proof. intros H env Hh. apply Rle_ge. eapply adds_up_sound; eauto. Qed.

(** The denominator is positive wherever [p] is negative. *)
Lemma by_anchored_identity a m factors denominator terms cofactors hyps p :
  has_sign (Z.ltb 0) a && terms_valid hyps denominator
  && adds_up hyps ((a * (p ^ 2) ^ m * product_of (strict hyps) factors + terms_sum hyps denominator) * p)
       terms cofactors = true ->
  shows hyps p.
Proof.
  rewrite !andb_true_iff. intros [[Ha Hd] H] env Hh. apply Rnot_lt_ge. intros Hp. cbn [eval] in Hp.
  apply (positive_constant _ env) in Ha. apply (terms_nonnegative env _ Hh) in Hd.
  apply (adds_up_sound env _ Hh) in H. cbn [eval] in H. revert H. apply Rlt_not_le.
  assert (0 < eval env p ^ 2) by (rewrite <- Rsqr_pow2; apply Rsqr_pos_lt; lra).
  erewrite <- Rmult_0_r. apply Rmult_lt_compat_l; trivial.
  apply Rplus_lt_le_0_compat; auto using Rmult_lt_0_compat, pow_lt, strict_positive.
Qed.
