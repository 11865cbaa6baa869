(** ** The laws of roots and real powers *)

Lemma power_nonnegative a r : 0 <= power a r.
Proof. unfold power. destruct Rlt_dec; [left; apply exp_pos|lra]. Qed.

Lemma power_positive a r : 0 < a -> power a r = exp (r * ln a).
Proof. unfold power. now destruct Rlt_dec. Qed.

Lemma power_zero a r : a <= 0 -> power a r = 0.
Proof. unfold power. destruct Rlt_dec; lra. Qed.

Lemma exp_pow x n : exp x ^ n = exp (INR n * x).
Proof. rewrite <- Rpower_pow by apply exp_pos. unfold Rpower. now rewrite ln_exp. Qed.

Notation number n := (IZR (Z.of_nat n)).

Lemma is_root k a t (q := S k) : 0 <= t /\ t ^ q = a <-> 0 <= a /\ t = power a (1 / number q).
Proof.
  rewrite <- INR_IZR_INZ. assert (INR q <> 0) by now apply not_0_INR. split.
  - intros [Ht <-]. split; [now apply pow_le|]. destruct Ht as [Ht|<-]; [|rewrite power_zero; simpl; lra].
    rewrite power_positive, ln_pow by auto using pow_lt. rewrite <- (exp_ln t Ht) at 1. f_equal. now field.
  - intros [Ha ->]. split; [apply power_nonnegative|]. destruct Ha as [Ha|<-]; [|rewrite power_zero; simpl; lra].
    rewrite power_positive, exp_pow by trivial. rewrite <- (exp_ln a Ha) at 2. f_equal. now field.
Qed.

(** The index of the root is [S k]. *)
Lemma the_root k env a t : defines env (root_facts_of (S k) a t) (a >= 0) t (power (eval env a) (1 / number (S k))).
Proof. pose proof (is_root k (eval env a) (eval env t)) as H. unfold defines. simpl in *. lra. Qed.

Lemma the_cbrt env a t : defines env (t ^ 3 - a = 0) Top t (cbrt (eval env a)).
Proof.
  unfold defines, cbrt. cbn [sat holds eval]. generalize (eval env a) (eval env t). clear. intros a t.
  pose proof (is_root 2 a t) as Hup. pose proof (is_root 2 (- a) (- t)) as Hdown.
  assert (0 <= t * t) by nra. assert (t < 0 -> t * (t * t) < 0) by (intros; assert (0 < t * t) by nra; nra).
  assert (0 < t -> 0 < t * (t * t)) by (intros; assert (0 < t * t) by nra; nra).
  pose proof (power_zero a (1 / 3)). pose proof (power_zero (- a) (1 / 3)). simpl in *. lra.
Qed.

Lemma rational_power k whole m env n a t :
  eval env n = power (eval env a) (number (whole * S k + S m) / number (S k)) ->
  obeys env (Law (root_facts_of (S k) a t) (a >= 0) [(n, a ^ whole * t ^ S m)]%E).
Proof.
  intros E. apply law_of. intros [Ha Et]%the_root. split; trivial. cbn [eval]. rewrite E, Et, <- !INR_IZR_INZ.
  destruct Ha as [Ha|Ha]; [|rewrite !power_zero by (simpl in Ha; lra); simpl; ring].
  rewrite !power_positive by trivial. rewrite <- (exp_ln _ Ha) at 2.
  rewrite !exp_pow, <- exp_plus, plus_INR, mult_INR. f_equal. field. now apply not_0_INR.
Qed.

Lemma positive_root k env a t : obeys env (Law (And (a > 0) (root_facts_of (S k) a t)) (t > 0) []).
Proof. apply as_law. intros (Ha & E & [Ht|Ht] & _); trivial. simpl in *. rewrite Ht in E. lra. Qed.

Lemma negative_power k p env n a t u :
  eval env n = power (eval env a) (IZR (- Z.of_nat p) / number (S k)) ->
  obeys env (Law (And (root_facts_of (S k) a t) (inverse_facts t u)) (a > 0) [(n, u ^ p)]%E).
Proof.
  intros E. apply law_of. intros [[Ha Et]%the_root [Ht Eu]%the_inverse].
  destruct Ha as [Ha|Ha]; [|rewrite power_zero in Et by (simpl in Ha; lra); now elim Ht].
  split; trivial. cbn [eval]. rewrite E, Eu, Et, opp_IZR, <- !INR_IZR_INZ, !power_positive by trivial.
  rewrite <- exp_Ropp, exp_pow. f_equal. field. now apply not_0_INR.
Qed.

(** The argument is in the function's domain, and the function maps it to [t]. *)
Definition domain_of f a : formula :=
  match f with Log | Power (Zneg _) _ => (a > 0)%E | Power _ _ => (a >= 0)%E | _ => Top end.
Definition Applied f a t := And (Is f a t) (domain_of f a).

Definition function_facts f a t :=
  And (Applied f a t) match f with Exp | Power (Zneg _) _ => (t > 0)%E | Power _ _ => (t >= 0)%E | _ => Top end.

Lemma the_function f env a t : defines env (function_facts f a t) (domain_of f a) t (value_of f (eval env a)).
Proof.
  pose proof (exp_pos (eval env a)). unfold defines. destruct f as [| | | | |p q]; [simpl; lra..|].
  pose proof (power_nonnegative (eval env a) (IZR p / IZR (Zpos q))).
  pose proof (power_positive (eval env a) (IZR p / IZR (Zpos q))).
  pose proof (exp_pos (IZR p / IZR (Zpos q) * ln (eval env a))). destruct p; simpl in *; lra.
Qed.

Lemma variable_power env n a b l e :
  eval env n = Rpower (eval env a) (eval env b) ->
  obeys env (Law (And (Applied Log a l) (Is Exp (b * l) e)) (a > 0) [(n, e)]%E).
Proof. intros E. apply law_of. simpl. intros [[-> Ha] ->]. auto. Qed.

Definition step a := if Rlt_dec 0 a then 1 else 0.
Definition step_facts a b s :=
  Either [[Fact (a > 0); Fact (s - 1 = 0)]; [Fact (a = 0); Fact (b > 0); Fact (s = 0)]].
Definition step_domain a b := And (a >= 0) (Or (a <> 0) (b > 0)).

Lemma the_step env a b s : defines env (step_facts a b s) (step_domain a b) s (step (eval env a)).
Proof. unfold defines, step. simpl. destruct Rlt_dec; lra. Qed.

Lemma positive_base env a b s : obeys env (Law (step_facts a b s) (a + 1 - s > 0) []).
Proof. apply as_law. simpl. lra. Qed.

Lemma constant_power env n a b s l e :
  eval env n = power (eval env a) (eval env b) ->
  obeys env (Law (All [step_facts a b s; Is Log (a + 1 - s) l; Is Exp (b * l) e]) (step_domain a b) [(n, s * e)]%E).
Proof.
  intros E. apply law_of. intros ([Hd Es]%the_step & El & Ee & _). split; trivial. simpl in *.
  rewrite E, Ee, El, Es. unfold power, step, Rpower. destruct Rlt_dec; [|ring].
  rewrite Rmult_1_l. do 3 f_equal. ring.
Qed.

(** CoqInterval knows only [exp] and [ln], so each base is first shown to be positive. *)
Ltac without_powers enclose :=
  repeat match goal with |- context [power ?a ?r] =>
    lazymatch a with context [power] => fail | _ => rewrite (power_positive a r) by enclose end
  end;
  enclose.
