(** ** The laws of functions that are defined from others *)

Lemma pi_part env n t : eval env n = PI -> obeys env (Law (Is Atan 1 t) Top [(n, 4 * t)]%E).
Proof. intros E. apply law_of. simpl. rewrite atan_1. lra. Qed.

Lemma tan_part env n a s c u :
  eval env n = tan (eval env a) ->
  obeys env (Law (All [Is Sin a s; Is Cos a c; inverse_facts c u]) (c <> 0) [(n, s * u)]%E).
Proof.
  intros E. apply law_of. intros (Es & Ec & [Hc Eu]%the_inverse & _). split; trivial. simpl in *.
  now rewrite Eu, Es, Ec.
Qed.

Lemma sinh_part env n a u v :
  eval env n = sinh (eval env a) -> obeys env (Law (And (Is Exp a u) (Is Exp (- a) v)) Top [(n, (u - v) / 2)]%E).
Proof. intros E. apply law_of. simpl. now intros [-> ->]. Qed.

Lemma cosh_part env n a u v :
  eval env n = cosh (eval env a) -> obeys env (Law (And (Is Exp a u) (Is Exp (- a) v)) Top [(n, (u + v) / 2)]%E).
Proof. intros E. apply law_of. simpl. now intros [-> ->]. Qed.

Lemma positive_successor env t : obeys env (Law (t >= 0) (t + 1 > 0) []).
Proof. apply as_law. simpl. lra. Qed.

Lemma tanh_part env n a e u :
  eval env n = tanh (eval env a) ->
  obeys env (Law (And (Is Exp (2 * a) e) (inverse_facts (e + 1) u)) Top [(n, 1 - 2 * u)]%E).
Proof.
  intros E. apply law_of. intros [Ee [_ Eu]%the_inverse]. split; [easy|]. simpl in *. rewrite E, Eu, Ee.
  unfold tanh, sinh, cosh. rewrite (double (eval env a)), exp_plus, exp_Ropp. pose proof (exp_pos (eval env a)). field. nra.
Qed.

Lemma half_angle a : -1 <= a <= 1 -> asin a = 2 * atan (a / (1 + sqrt (1 - a * a))).
Proof.
  intros Ha. pose proof (asin_bound a). pose proof PI_RGT_0. pose proof (cos_asin a Ha) as Ec.
  unfold Rsqr in Ec. rewrite <- Ec. rewrite <- (sin_asin a Ha) at 2. set (h := asin a / 2).
  replace (asin a) with (2 * h) by (unfold h; lra). assert (0 < cos h) by (apply cos_gt_0; unfold h; lra).
  f_equal. rewrite <- (atan_tan h) at 1 by (unfold h; lra). f_equal.
  rewrite sin_2a, cos_2a_cos. unfold tan. field. nra.
Qed.

Definition unit_range a := And (a >= -1) (a <= 1).
Definition angle_facts a r u w := All [root_facts_of 2 (1 - a * a) r; inverse_facts (1 + r) u; Is Atan (a * u) w].

Lemma within_circle env a : obeys env (Law (unit_range a) (1 - a * a >= 0) []).
Proof. apply as_law. simpl. nra. Qed.

Lemma angle env a r u w : sat env (angle_facts a r u w) -> -1 <= eval env a <= 1 /\ asin (eval env a) = 2 * eval env w.
Proof.
  intros ([Ha Er]%the_sqrt & [_ Eu]%the_inverse & Ew & _). simpl in *.
  assert (-1 <= eval env a <= 1) by (clear - Ha; nra). split; trivial. rewrite Ew, Eu, Er. now apply half_angle.
Qed.

Lemma asin_part env n a r u w :
  eval env n = asin (eval env a) -> obeys env (Law (angle_facts a r u w) (unit_range a) [(n, 2 * w)]%E).
Proof. intros E. apply law_of. intros H%angle. simpl. lra. Qed.

Lemma acos_part env n a r u w t :
  eval env n = acos (eval env a) ->
  obeys env (Law (And (angle_facts a r u w) (Is Atan 1 t)) (unit_range a) [(n, 2 * t - 2 * w)]%E).
Proof. intros E. apply law_of. intros [[Ha Ew]%angle Et]. simpl in *. rewrite acos_asin in E; rewrite ?atan_1 in Et; lra. Qed.
