(** ** The weighted inequality of arithmetic and geometric means *)

Lemma bernoulli m y n : 0 <= m -> 0 <= y -> m ^ n * (m + (INR n + 1) * (y - m)) <= y ^ S n.
Proof.
  intros Hm Hy. induction n as [|n IH]; [simpl; lra|].
  apply (Rmult_le_compat_l y) in IH; trivial.
  assert (0 <= m ^ n * (INR n + 1) * (y - m) ^ 2).
  { pose proof (pos_INR n). apply Rmult_le_pos; [apply Rmult_le_pos|]; auto using pow_le, pow2_ge_0. lra. }
  rewrite S_INR. simpl in *. lra.
Qed.

(** [n] numbers with this sum and product obey the inequality; [m] is their mean. *)
Definition balanced n total product := exists m, 0 <= m /\ total = INR n * m /\ 0 <= product <= m ^ n.

Lemma balanced_one_more a n total product :
  0 <= a -> balanced n total product -> balanced (S n) (a + total) (a * product).
Proof.
  intros Ha (m & Hm & -> & Hp & Hle). pose proof (pos_INR n) as Hn.
  pose proof (Rmult_le_pos _ _ Hn Hm) as Hnm. set (y := (a + INR n * m) / (INR n + 1)).
  assert (Hy : 0 <= y) by (apply Rmult_le_pos; [|apply Rlt_le, Rinv_0_lt_compat]; lra).
  exists y. repeat split; auto using Rmult_le_pos.
  - rewrite S_INR. unfold y. field. lra.
  - eapply Rle_trans; [|apply (bernoulli m); trivial].
    replace (m + (INR n + 1) * (y - m)) with a by (unfold y; field; lra).
    rewrite Rmult_comm. now apply Rmult_le_compat_r.
Qed.

Lemma balanced_copies w a n total product :
  0 <= a -> balanced n total product -> balanced (w + n) (INR w * a + total) (a ^ w * product).
Proof.
  intros Ha H. induction w as [|w IH].
  - simpl. now rewrite Rmult_0_l, Rplus_0_l, Rmult_1_l.
  - replace (INR (S w) * a + total) with (a + (INR w * a + total)) by (rewrite S_INR; ring).
    cbn [pow]. rewrite Rmult_assoc. now apply balanced_one_more.
Qed.

Lemma pow_increasing m g n : 0 <= m < g -> m ^ S n < g ^ S n.
Proof.
  intros H. induction n; [simpl; lra|]. apply Rmult_le_0_lt_compat; try tauto. now apply (pow_le m (S n)).
Qed.

Lemma am_gm n total product g : balanced n total product -> Rabs g ^ n <= product -> 0 <= total + INR n * g.
Proof.
  intros (m & Hm & -> & _ & Hle) Hg. destruct n as [|n]; [simpl; lra|].
  rewrite <- Rmult_plus_distr_l. apply Rmult_le_pos; [apply pos_INR|].
  destruct (Rlt_le_dec m (Rabs g)) as [H|H].
  - pose proof (pow_increasing m (Rabs g) n (conj Hm H)). lra.
  - pose proof (Rle_abs (- g)) as Habs. rewrite Rabs_Ropp in Habs. lra.
Qed.
