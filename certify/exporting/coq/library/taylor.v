(** ** Derivatives of polynomials in a function

    [Var 1] is the argument and [Var 2] the value. [Var 3] is a second function, chosen so that the
    derivatives of all three are polynomials in them. *)

Definition companion f x :=
  match f with Exp => 0 | Sin => cos x | Cos => sin x | Atan => / (1 + x * x) | _ => / x end.
Definition atoms f x i := point [x; value_of f x; companion f x] i.
Arguments atoms f x !i /.
Definition smooth f x := match f with Log | Power _ _ => 0 < x | _ => True end.

Definition slope f i : expr :=
  match i, f with
  | 1%positive, _ => 1%E
  | 2%positive, Exp => Var 2
  | 2%positive, Cos => (- Var 3)%E
  | 2%positive, Power p q => (Div (Num p) q * Var 2 * Var 3)%E
  | 2%positive, _ => Var 3
  | 3%positive, (Log | Power _ _) => (- Var 3 ^ 2)%E
  | 3%positive, Sin => (- Var 2)%E
  | 3%positive, Cos => Var 2
  | 3%positive, Atan => (-2 * Var 1 * Var 3 ^ 2)%E
  | _, _ => 0%E
  end.

Fixpoint derived f e : expr :=
  match e with
  | Num _ => 0
  | Var i => slope f i
  | Add a b => derived f a + derived f b
  | Sub a b => derived f a - derived f b
  | Mul a b => derived f a * b + a * derived f b
  | Opp a => - derived f a
  | Div a d => Div (derived f a) d
  | Pow a n => count n * Pow a (pred n) * derived f a
  end.

Lemma other_slope g x l l' : derivable_pt_lim g x l -> l = l' -> derivable_pt_lim g x l'.
Proof. now intros H <-. Qed.

Lemma inverse_slope g x l : derivable_pt_lim g x l -> g x <> 0 -> derivable_pt_lim (fun t => / g t) x (- l * (/ g x) ^ 2).
Proof.
  intros H Hg. apply (derivable_pt_lim_ext (fun t => 1 / g t)); [intros; apply Rmult_1_l|].
  eapply other_slope; [apply (derivable_pt_lim_div (fun _ => 1) g); eauto; apply derivable_pt_lim_const|].
  unfold Rsqr. now field.
Qed.

Lemma slope_sound f i x : smooth f x -> derivable_pt_lim (fun t => atoms f t i) x (eval (atoms f x) (slope f i)).
Proof.
  intros Hx. pose proof (derivable_pt_lim_id x) as Hid. pose proof (derivable_pt_lim_const 0 x) as Hzero.
  assert (Hinverse : 0 < x -> derivable_pt_lim (fun t => / t) x (- (/ x * (/ x * 1))))
    by (intros; eapply other_slope; [apply (inverse_slope id _ _ Hid)|]; unfold id; lra).
  destruct i as [[i|i|]|[i|i|]|]; trivial; try (destruct i as [[]|[]|]; exact Hzero); destruct f;
    unfold atoms; simpl in *; auto using derivable_pt_lim_exp, derivable_pt_lim_ln, derivable_pt_lim_sin, derivable_pt_lim_cos.
  - eapply other_slope; [apply (inverse_slope (fun t => 1 + t * t))|].
    + apply (derivable_pt_lim_plus (fun _ => 1)); [apply derivable_pt_lim_const|].
      apply (derivable_pt_lim_mult id id); apply Hid.
    + nra.
    + unfold id. ring.
  - eapply other_slope; [apply derivable_pt_lim_atan|]. f_equal. ring.
  - apply (derivable_pt_lim_locally_ext (fun t => Rpower t (IZR p / IZR (Zpos q))) _ x 0 (x + 1)); [lra| |].
    + intros t Ht. now rewrite power_positive.
    + eapply other_slope; [now apply derivable_pt_lim_power|]. unfold Rminus.
      rewrite Rpower_plus, Rpower_Ropp, Rpower_1, power_positive by trivial. unfold Rpower. ring.
Qed.

Lemma derived_sound f e x :
  smooth f x -> derivable_pt_lim (fun t => eval (atoms f t) e) x (eval (atoms f x) (derived f e)).
Proof.
  intros Hx. induction e; cbn [eval derived count].
  - apply derivable_pt_lim_const.
  - now apply slope_sound.
  - exact (derivable_pt_lim_plus _ _ _ _ _ IHe1 IHe2).
  - exact (derivable_pt_lim_minus _ _ _ _ _ IHe1 IHe2).
  - exact (derivable_pt_lim_mult _ _ _ _ _ IHe1 IHe2).
  - exact (derivable_pt_lim_opp _ _ _ IHe).
  - exact (derivable_pt_lim_div_scal _ _ _ _ IHe).
  - rewrite <- INR_IZR_INZ. exact (derivable_pt_lim_comp _ _ _ _ _ IHe (derivable_pt_lim_pow _ n)).
Qed.

Lemma mean_value f e a b :
  smooth f a -> a <= b ->
  exists c, a <= c <= b /\ smooth f c /\ eval (atoms f b) e - eval (atoms f a) e = eval (atoms f c) (derived f e) * (b - a).
Proof.
  intros Ha [Hab|<-]; [|exists a; repeat split; trivial; lra].
  assert (Hs : forall c, a <= c -> smooth f c) by (destruct f; simpl in *; intros; lra).
  destruct (MVT_cor2 (fun t => eval (atoms f t) e) (fun t => eval (atoms f t) (derived f e)) a b Hab) as (c & E & Hc).
  - intros c []. auto using derived_sound.
  - exists c. repeat split; trivial; try apply Hs; lra.
Qed.

(** *** A lower bound on the cube where each variable is between -1 and 1 *)

Fixpoint weight (p : EnvRing.Pol Z) : Z :=
  match p with EnvRing.Pc c => Z.abs c | EnvRing.Pinj _ q => weight q | EnvRing.PX a _ b => weight a + weight b end.
Fixpoint least (p : EnvRing.Pol Z) : Z :=
  match p with EnvRing.Pc c => c | EnvRing.Pinj _ q => least q | EnvRing.PX a _ b => least b - weight a end.

Definition in_cube (env : positive -> R) := forall i, -1 <= env i <= 1.

Lemma least_sound p : forall env, in_cube env -> - IZR (weight p) <= value env p <= IZR (weight p) /\ IZR (least p) <= value env p.
Proof.
  unfold value. induction p as [c|j q IH|a IHa i b IHb]; intros env H; simpl.
  - rewrite abs_IZR. unfold Rabs. destruct Rcase_abs; lra.
  - apply IH. intros i. apply H.
  - specialize (IHa env H). specialize (IHb (Env.tail env) (fun i => H _)). rewrite plus_IZR, minus_IZR.
    assert (Hpower : -1 <= pow_pos Rmult (Env.hd env) i <= 1).
    { pose proof (H xH : -1 <= Env.hd env <= 1). clear - H0. induction i; simpl; trivial;
        assert (0 <= pow_pos Rmult (Env.hd env) i * pow_pos Rmult (Env.hd env) i <= 1) by nra; nra. }
    revert IHa IHb Hpower. generalize (pow_pos Rmult (Env.hd env) i). intros. nra.
Qed.

Definition nonnegative_on_cube e := Z.leb 0 (least (fst (normalize e))).

Lemma cube_sound env e : in_cube env -> nonnegative_on_cube e = true -> 0 <= eval env e.
Proof.
  intros [_ H]%(least_sound (fst (normalize e))) Hl%Z.leb_le%IZR_le. rewrite (normalize_sound env e) in H.
  pose proof (denominator_positive (snd (normalize e))). nra.
Qed.
