(** ** Envelopes: a polynomial in a function is nonnegative on an interval *)

Record ratio := Ratio { numerator : Z; denominator : positive }.
Definition as_expr r := Div (Num (numerator r)) (denominator r).
Definition as_real r := IZR (numerator r) / IZR (Zpos (denominator r)).

Definition at_least low x := match low with Some a => as_real a <= x | None => True end.
Definition at_most high x := match high with Some b => x <= as_real b | None => True end.
Definition along f low high e :=
  forall x, smooth f x -> at_least low x -> at_most high x -> 0 <= eval (atoms f x) e.

Definition ends x low high :=
  [match low with Some a => x - as_expr a >= 0 | None => 0 >= 0 end;
   match high with Some b => as_expr b - x >= 0 | None => 0 >= 0 end]%E.

Definition plain_facts f :=
  match f with
  | Exp => [Var 2 > 0]
  | Sin | Cos => [1 + Var 2 >= 0; 1 - Var 2 >= 0; 1 + Var 3 >= 0; 1 - Var 3 >= 0]
  | Atan => [Var 3 * (1 + Var 1 ^ 2) - 1 = 0]
  | Log => [Var 1 > 0; Var 3 > 0; Var 1 * Var 3 - 1 = 0]
  | Power _ _ => [Var 1 > 0; Var 3 > 0; Var 1 * Var 3 - 1 = 0; Var 2 > 0]
  end%E.

Lemma plain_facts_hold f x : smooth f x -> Forall (holds (atoms f x)) (plain_facts f).
Proof.
  pose proof (SIN_bound x). pose proof (COS_bound x). pose proof (Rinv_0_lt_compat x).
  destruct f; simpl; intros Hx; repeat apply Forall_cons; trivial; simpl; rewrite ?power_positive by trivial;
    try apply exp_pos; try lra; field; nra.
Qed.

(** By algebra, from the ends, the plain facts and one bound that is already known. *)
Lemma along_algebra first f low high e :
  along f low high first -> shows (ends (Var 1) low high ++ (first >= 0)%E :: plain_facts f) e -> along f low high e.
Proof.
  intros Hfirst H x Hx Hl Hh. apply Rge_le, (H (atoms f x)). specialize (Hfirst x Hx Hl Hh).
  repeat apply Forall_cons; auto using plain_facts_hold, Rle_ge; [| |now apply Rle_ge];
    [destruct low|destruct high]; simpl in *; unfold as_real in *; lra.
Qed.

Lemma along_zero f low high : along f low high 0.
Proof. intros x _ _ _. apply Rle_refl. Qed.

Lemma along_halves c f low high e : along f low (Some c) e -> along f (Some c) high e -> along f low high e.
Proof. intros Hleft Hright x Hx Hl Hh. destruct (Rle_or_lt x (as_real c)); auto with real. apply Hright; simpl; auto with real. Qed.

Lemma along_atan sign c low high : PI / 2 <= as_real c ->
  along Atan low high (as_expr c + (if sign : bool then Var 2 else - Var 2)).
Proof. intros H x _ _ _. pose proof (atan_bound x). unfold as_real in H. destruct sign; simpl; lra. Qed.

(** At [a], the function and its companion are within these distances of these centres. *)
Record enclosure := Enclosure { place : ratio; centre : ratio; radius : ratio; centre' : ratio; radius' : ratio }.

Definition near r c d := as_real c - as_real d <= r <= as_real c + as_real d.
Definition encloses f b (a := as_real (place b)) :=
  smooth f a /\ near (value_of f a) (centre b) (radius b) /\ near (companion f a) (centre' b) (radius' b).

Definition from_cube b : substitution :=
  [(Var 1, as_expr (place b));
   (Var 2, as_expr (centre b) + as_expr (radius b) * Var 2);
   (Var 3, as_expr (centre' b) + as_expr (radius' b) * Var 3)]%E.

Lemma enclosed f b e :
  encloses f b -> nonnegative_on_cube (put (from_cube b) e) = true -> 0 <= eval (atoms f (as_real (place b))) e.
Proof.
  assert (Hnear : forall r c d, near r c d -> exists u, -1 <= u <= 1 /\ as_real c + as_real d * u = r).
  { unfold near. intros r c d H. destruct (Req_dec (as_real d) 0); [exists 0; lra|].
    assert (E : as_real d * ((r - as_real c) / as_real d) = r - as_real c) by now field.
    exists ((r - as_real c) / as_real d). revert E. generalize ((r - as_real c) / as_real d). intros. nra. }
  intros (_ & (u & Hu & Eu)%Hnear & (v & Hv & Ev)%Hnear) H. apply (cube_sound (point [0; u; v])) in H.
  - erewrite <- put_sound; [exact H|]. intros [[[]|[]|]|[[]|[]|]|]; trivial; now destruct p.
  - intros [[[]|[]|]|[[]|[]|]|]; try destruct p; simpl; lra.
Qed.

Definition onwards (rightwards : bool) f e := lowest (if rightwards then derived f e else - derived f e).

Fixpoint starts_nonnegative rightwards f b e n last :=
  match n with
  | O => same last e
  | S n => nonnegative_on_cube (put (from_cube b) e) && starts_nonnegative rightwards f b (onwards rightwards f e) n last
  end.

Definition beside (rightwards : bool) f a far := if rightwards then along f (Some a) far else along f far (Some a).

(** The first [n] derivatives are nonnegative at one end, and the next is on the whole interval. *)
Lemma along_taylor {f b} (Hb : encloses f b) rightwards far n last e :
  starts_nonnegative rightwards f b e n last = true ->
  beside rightwards f (place b) far last -> beside rightwards f (place b) far e.
Proof.
  intros H Hlast. revert e H. induction n as [|n IH]; intros e H.
  - destruct rightwards; intros x; rewrite <- (same_sound _ _ _ H); apply Hlast.
  - apply andb_prop in H as [Hstart%(enclosed _ _ _ Hb) Hslope%IH]. destruct Hb as [Ha _].
    unfold onwards in Hslope. destruct rightwards; intros x Hx Hl Hh.
    + destruct (mean_value f e _ x Ha Hl) as (c & Hc & Hs & E). specialize (Hslope c Hs (proj1 Hc)).
      rewrite lowest_sound in Hslope. lapply Hslope; [intros; nra|destruct far; simpl in *; trivial; lra].
    + destruct (mean_value f e x _ Hx Hh) as (c & Hc & Hs & E). specialize (Hslope c Hs).
      rewrite lowest_sound in Hslope. cbn [eval] in Hslope.
      lapply Hslope; [intros H; specialize (H (proj2 Hc)); nra|destruct far; simpl in *; trivial; lra].
Qed.

Tactic Notation "expand" constr(known) constr(rightwards) open_constr(far) constr(n) constr(last) :=
  apply_checked (along_taylor known rightwards far n last); cbv [beside place].

Lemma along_point {f b} (Hb : encloses f b) e :
  nonnegative_on_cube (put (from_cube b) e) = true -> along f (Some (place b)) (Some (place b)) e.
Proof. intros H x _ Hl Hh. rewrite (Rle_antisym _ _ Hh Hl). now apply enclosed. Qed.

Lemma along_nowhere f low high e :
  (forall x, smooth f x -> at_least low x -> at_most high x -> False) -> along f low high e.
Proof. intros H x Hx Hl Hh. now elim (H x). Qed.

Lemma Rdiv_whole a : a / 1 = a.
Proof. lra. Qed.

Lemma exact_power v a p q : 0 < v -> 0 < a -> powerRZ v (Zpos q) = powerRZ a p -> power a (IZR p / IZR (Zpos q)) = v.
Proof.
  intros Hv Ha E. rewrite !powerRZ_Rpower in E by trivial. apply exp_inv in E. pose proof (denominator_positive q).
  rewrite power_positive, <- (exp_ln v) by trivial. f_equal. apply Rmult_eq_reg_l with (IZR (Zpos q)); [|lra].
  rewrite E. field. lra.
Qed.

(** The first two variables become [x] and [y], and all others 0. *)
Fixpoint instance x y e : expr :=
  match e with
  | Num n => Num n
  | Var 1 => x
  | Var 2 => y
  | Var _ => Num 0
  | Add a b => Add (instance x y a) (instance x y b)
  | Sub a b => Sub (instance x y a) (instance x y b)
  | Mul a b => Mul (instance x y a) (instance x y b)
  | Opp a => Opp (instance x y a)
  | Div a d => Div (instance x y a) d
  | Pow a n => Pow (instance x y a) n
  end.

Lemma instance_sound env env' x y x' y' e :
  eval env x = eval env' x' -> eval env y = eval env' y' -> eval env (instance x y e) = eval env' (instance x' y' e).
Proof. intros Ex Ey. induction e as [|[|[]|]| | | | | |]; simpl; congruence. Qed.

(** A power is not smooth at 0, so that point is checked apart. *)
Definition at_zero f low g : formula :=
  match f with
  | Power (Zneg _) _ => Top
  | Power _ _ => Or (instance 0 0 g >= 0) match low with Some a => (as_expr a > 0)%E | None => Bottom end
  | _ => Top
  end.

Lemma envelope {f low high} g (H : along f low high (instance (Var 1) (Var 2) g)) a t env :
  obeys env (Law (And (Applied f a t) (And (at_zero f low g) (joined (ends a low high)))) (instance a t g >= 0) []).
Proof.
  apply as_law. intros ([Et Hd] & Hzero & Hl & Hh).
  assert (Hlow : at_least low (eval env a)) by (destruct low; simpl in *; unfold as_real; trivial; lra).
  assert (Hhigh : at_most high (eval env a)) by (destruct high; simpl in *; unfold as_real; trivial; lra).
  assert (Hsmooth : smooth f (eval env a) -> sat env (instance a t g >= 0)).
  { intros Hs. simpl. rewrite (instance_sound env (atoms f (eval env a)) a t (Var 1) (Var 2)); auto using Rle_ge. }
  clear H Hl Hh. destruct f as [| | | | |[|p|p] q]; simpl in *; auto; destruct Hd as [|E]; auto;
    (destruct Hzero as [Hg|Ha]; [|destruct low; simpl in *; unfold as_real in *; lra]);
    rewrite power_zero in Et by lra; now rewrite (instance_sound env env a t 0 0).
Qed.

Ltac as_numbers :=
  cbv [at_least at_most encloses near smooth value_of companion as_real place centre radius centre' radius' numerator denominator].
