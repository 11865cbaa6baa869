(** ** The table of laws for the elementary functions *)

Notation implies env premises conclusions := (obeys env (Law (All premises%E) (All conclusions%E) [])).

Lemma law_congruence f env a s b t : implies env [Is f a s; Is f b t; Fact (a - b = 0)] [Fact (s - t = 0)].
Proof. apply as_law. simpl. intros (-> & -> & ->%Rminus_diag_uniq & _). lra. Qed.

(** 1 if the function rises, -1 if it falls, and otherwise 0. *)
Definition trend f : Z := match f with Sin | Cos => 0 | Power p _ => Z.sgn p | _ => 1 end.

Lemma trend_sound f env a b :
  trend f <> 0%Z -> sat env (domain_of f a) -> eval env a < eval env b ->
  IZR (trend f) * value_of f (eval env a) < IZR (trend f) * value_of f (eval env b).
Proof.
  intros Hf Ha Hab. pose proof (exp_increasing _ _ Hab). pose proof (atan_increasing _ _ Hab).
  pose proof (fun Hpositive => ln_increasing _ _ Hpositive Hab) as Hln.
  destruct f as [| | | | |[|p|p] q]; simpl in *; try easy; try lra; rewrite (power_positive (eval env b)) by lra;
    pose proof (Rinv_0_lt_compat _ (denominator_positive q)); pose proof (denominator_positive p);
    assert (0 < IZR (Zpos p) / IZR (Zpos q)) by now apply Rmult_lt_0_compat.
  - apply Rmult_lt_compat_l; [lra|]. destruct Ha as [Ha|Ha]; [|rewrite power_zero by lra; apply exp_pos].
    rewrite power_positive by trivial. apply exp_increasing, Rmult_lt_compat_l; auto.
  - apply Rmult_lt_gt_compat_neg_l; [lra|]. rewrite power_positive by trivial. apply exp_increasing.
    apply Rmult_lt_gt_compat_neg_l; auto. change (Zneg p) with (- Zpos p)%Z. rewrite opp_IZR. lra.
Qed.

Lemma law_monotone f env a s b t :
  implies env [Applied f a s; Applied f b t; Fact (a - b >= 0)] [Fact (Num (trend f) * (s - t) >= 0)].
Proof.
  apply as_law. simpl. intros ([-> _] & [-> Hb] & [H| ->%Rminus_diag_uniq] & _); [|lra].
  destruct (Z.eq_dec (trend f) 0) as [->|Hf]; [lra|]. pose proof (trend_sound f env b a Hf Hb). lra.
Qed.

Lemma law_monotone_back f env a s b t :
  implies env [Applied f a s; Applied f b t; Fact (Num (trend f) * (s - t) >= 0); Fact (Num (trend f) ^ 2 > 0)]
    [Fact (a - b >= 0)].
Proof.
  apply as_law. simpl. intros ([-> Ha] & [-> _] & H & Hsquare & _).
  destruct (Z.eq_dec (trend f) 0) as [E|Hf]; [rewrite E in Hsquare; lra|].
  pose proof (trend_sound f env a b Hf Ha). lra.
Qed.

Definition mirror f : option Z := match f with Cos => Some 1%Z | Sin | Atan => Some (-1)%Z | _ => None end.

Lemma law_parity f env a s b t :
  implies env [Is f a s; Is f b t; Fact (a + b = 0)]
    match mirror f with Some sign => [Fact (t - Num sign * s = 0)] | None => [] end.
Proof.
  apply as_law. simpl. intros (Es & Et & E%Rplus_opp_r_uniq & _). rewrite E in Et.
  destruct f; simpl in *; rewrite ?sin_neg, ?cos_neg, ?atan_opp in Et; trivial; lra.
Qed.

Lemma law_exp_of_sum env a s b t c u :
  implies env [Is Exp a s; Is Exp b t; Is Exp c u; Fact (a + b - c = 0)] [Fact (s * t - u = 0)].
Proof. apply as_law. simpl. intros (-> & -> & -> & <-%Rminus_diag_uniq & _). rewrite exp_plus. lra. Qed.

Lemma law_log_of_product env a s b t c u :
  implies env [Applied Log a s; Applied Log b t; Is Log c u; Fact (a * b - c = 0)] [Fact (s + t - u = 0)].
Proof. apply as_law. simpl. intros ([-> ?] & [-> ?] & -> & <-%Rminus_diag_uniq & _). rewrite ln_mult; lra. Qed.

Lemma law_exp_of_log env a s b t : implies env [Applied Log a s; Is Exp b t; Fact (s - b = 0)] [Fact (a - t = 0)].
Proof. apply as_law. simpl. intros ([-> ?] & -> & <-%Rminus_diag_uniq & _). rewrite exp_ln; lra. Qed.

Lemma law_log_of_exp env a s b t : implies env [Is Exp a s; Is Log b t; Fact (s - b = 0)] [Fact (a - t = 0)].
Proof. apply as_law. simpl. intros (-> & -> & <-%Rminus_diag_uniq & _). rewrite ln_exp. lra. Qed.

Lemma law_power p q env a s b t c u :
  implies env [Is (Power p q) a s; Applied Log b t; Is Exp c u; Fact (a - b = 0); Fact (Div (Num p) q * t - c = 0)]
    [Fact (s - u = 0)].
Proof.
  apply as_law. simpl. intros (-> & [-> ?] & -> & ->%Rminus_diag_uniq & <-%Rminus_diag_uniq & _).
  rewrite power_positive; lra.
Qed.

Lemma law_circle env a s b t : implies env [Is Sin a s; Is Cos b t; Fact (a - b = 0)] [Fact (s * s + t * t - 1 = 0)].
Proof.
  apply as_law. simpl. intros (-> & -> & ->%Rminus_diag_uniq & _). pose proof (sin2_cos2 (eval env b)).
  unfold Rsqr in *. lra.
Qed.

Definition wave (is_cos : bool) := if is_cos then Cos else Sin.

Lemma law_wave_of_sum is_cos env a s a' c b s' b' c' d u :
  implies env
    [Is Sin a s; Is Cos a' c; Is Sin b s'; Is Cos b' c'; Is (wave is_cos) d u;
     Fact (a - a' = 0); Fact (b - b' = 0); Fact (a + b - d = 0)]
    [Fact ((if is_cos then c * c' - s * s' else s * c' + c * s') - u = 0)].
Proof.
  apply as_law. destruct is_cos; simpl;
    intros (-> & -> & -> & -> & -> & <-%Rminus_diag_uniq & <-%Rminus_diag_uniq & <-%Rminus_diag_uniq & _);
    rewrite ?sin_plus, ?cos_plus; lra.
Qed.

Lemma half_turns x k : sin (x + IZR k * PI) = IZR (if Z.even k then 1 else -1) * sin x.
Proof.
  assert (Hnext : forall k, sin (x + IZR (Z.succ k) * PI) = - sin (x + IZR k * PI))
    by (intros; rewrite succ_IZR, <- neg_sin; f_equal; ring).
  induction k as [|k IH|k IH] using Z.peano_ind.
  - simpl. rewrite Rmult_0_l, Rplus_0_r. ring.
  - rewrite Hnext, IH, Z.even_succ, <- Z.negb_even. destruct Z.even; simpl; ring.
  - specialize (Hnext (Z.pred k)). rewrite Z.succ_pred in Hnext. rewrite Z.even_pred, <- Z.negb_even.
    destruct Z.even; simpl; lra.
Qed.

Lemma law_quarter_turns from to k env one quarter a s b t :
  implies env
    [Is Atan one quarter; Is (wave from) a s; Is (wave to) b t; Fact (one - 1 = 0);
     Fact (a + quarter * 2 * (2 * Num k + Num (Z.b2z from) - Num (Z.b2z to)) - b = 0)]
    [Fact (Num (if Z.even k then 1 else -1) * s - t = 0)].
Proof.
  assert (Hwave : forall c x, value_of (wave c) x = sin (IZR (Z.b2z c) * (PI / 2) + x))
    by (intros [] x; simpl; rewrite ?cos_sin; f_equal; ring).
  apply as_law. cbn [All fold_right sat holds eval]. rewrite !Hwave.
  intros (-> & -> & -> & ->%Rminus_diag_uniq & <-%Rminus_diag_uniq & _). split; trivial.
  apply Rminus_diag_eq. rewrite <- half_turns. f_equal. simpl. rewrite atan_1. field.
Qed.

Lemma law_tan_of_atan env a t b s b' c :
  implies env [Is Atan a t; Is Sin b s; Is Cos b' c; Fact (t - b = 0); Fact (t - b' = 0)]
    [Fact (a * c - s = 0); Fact (c >= 0)].
Proof.
  apply as_law. simpl. intros (-> & -> & -> & <-%Rminus_diag_uniq & <-%Rminus_diag_uniq & _).
  pose proof (atan_bound (eval env a)). assert (0 < cos (atan (eval env a))) by (apply cos_gt_0; lra).
  split; [|lra]. rewrite <- (tan_atan (eval env a)) at 1. unfold tan. field. lra.
Qed.

Lemma law_atan_range env one quarter a t :
  implies env [Is Atan one quarter; Is Atan a t; Fact (one - 1 = 0)]
    [Fact (2 * quarter - t >= 0); Fact (2 * quarter + t >= 0)].
Proof.
  apply as_law. simpl. intros (-> & -> & ->%Rminus_diag_uniq & _). rewrite atan_1.
  pose proof (atan_bound (eval env a)). lra.
Qed.

Lemma law_atan_of_inverse env one quarter a s b t :
  implies env [Is Atan one quarter; Is Atan a s; Is Atan b t; Fact (one - 1 = 0); inverse_facts a b; Fact (a >= 0)]
    [Fact (s + t - 2 * quarter = 0)].
Proof.
  apply as_law. intros (Eq & Es & Et & E1 & [Ha Eb]%the_inverse & Hsign & _). simpl in *.
  apply Rminus_diag_uniq in E1. rewrite Eq, Es, Et, E1, Eb, atan_1, atan_inv; lra.
Qed.

Lemma law_atan_of_sum env a s b t c u :
  implies env [Is Atan a s; Is Atan b t; Is Atan c u; Fact (1 - a * b > 0); Fact (a + b - c * (1 - a * b) = 0)]
    [Fact (s + t - u = 0)].
Proof.
  apply as_law. simpl. generalize (eval env a) (eval env b) (eval env c). intros x y z (-> & -> & -> & H & E & _).
  assert (Hangle : forall r, 0 < cos (atan r) /\ sin (atan r) = r * cos (atan r)).
  { intros r. pose proof (atan_bound r). assert (0 < cos (atan r)) by (apply cos_gt_0; lra). split; trivial.
    rewrite <- (tan_atan r) at 2. unfold tan. field. lra. }
  destruct (Hangle x) as [Cx Sx], (Hangle y) as [Cy Sy]. set (w := atan x + atan y).
  assert (Ec : cos w = (1 - x * y) * (cos (atan x) * cos (atan y))) by (unfold w; rewrite cos_plus, Sx, Sy; ring).
  assert (Hc : 0 < cos w) by (rewrite Ec; auto using Rmult_lt_0_compat).
  assert (Hw : - (PI / 2) < w < PI / 2).
  { pose proof (atan_bound x). pose proof (atan_bound y). pose proof (cos_le_0 w). pose proof (cos_le_0 (- w)).
    rewrite cos_neg in *. unfold w in *. lra. }
  split; trivial. rewrite <- (atan_tan w Hw). apply Rminus_diag_eq. f_equal. unfold tan. rewrite Ec. unfold w.
  rewrite sin_plus, Sx, Sy. apply Rmult_eq_reg_r with (1 - x * y); [|lra].
  replace (z * (1 - x * y)) with (x + y) by lra. field. lra.
Qed.
