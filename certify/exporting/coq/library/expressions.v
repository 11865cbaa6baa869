(** ** Polynomial expressions, and a test for their equality *)

Inductive expr :=
| Num (n : Z)
| Var (i : positive)
| Add (a b : expr)
| Sub (a b : expr)
| Mul (a b : expr)
| Opp (a : expr)
| Div (a : expr) (d : positive)
| Pow (a : expr) (n : nat).

Fixpoint eval (env : positive -> R) (e : expr) : R :=
  match e with
  | Num n => IZR n
  | Var i => env i
  | Add a b => eval env a + eval env b
  | Sub a b => eval env a - eval env b
  | Mul a b => eval env a * eval env b
  | Opp a => - eval env a
  | Div a d => eval env a / IZR (Zpos d)
  | Pow a n => eval env a ^ n
  end.

Definition divide a b := match b with Num (Zpos d) => Div a d | _ => Num 0 end.
Definition read_number n := Num n.
Definition show_number e := match e with Num n => Some n | _ => None end.

Declare Scope expr_scope.
Delimit Scope expr_scope with E.
Bind Scope expr_scope with expr.
Number Notation expr read_number show_number : expr_scope.
Infix "+" := Add : expr_scope.
Infix "-" := Sub : expr_scope.
Infix "*" := Mul : expr_scope.
Infix "/" := divide : expr_scope.
Notation "- a" := (Opp a) : expr_scope.
Notation "a ^ n" := (Pow a n%nat) : expr_scope.

(** A normal form is a polynomial over Z, as the standard library has them, and a denominator.
    Coefficients in Q would cost a gcd for every operation. *)
Definition normal := (EnvRing.Pol Z * positive)%type.
Definition value env := EnvRing.Pphi Rplus Rmult IZR env.
Definition scale p d := EnvRing.PmulC 0%Z 1%Z Z.mul Z.eqb p (Zpos d).

Definition add_normal (x y : normal) : normal :=
  let '(_, (a, b)) := Pos.ggcd (snd x) (snd y) in
  (EnvRing.Padd 0%Z Z.add Z.eqb (scale (fst x) b) (scale (fst y) a), (snd x * b)%positive).
Definition mul_normal (x y : normal) : normal :=
  (EnvRing.Pmul 0%Z 1%Z Z.add Z.mul Z.eqb (fst x) (fst y), (snd x * snd y)%positive).
Definition opp_normal (x : normal) : normal := (EnvRing.Popp Z.opp (fst x), snd x).
Definition square_normal (x : normal) : normal :=
  (EnvRing.Psquare 0%Z 1%Z Z.add Z.mul Z.eqb (fst x), (snd x * snd x)%positive).
Fixpoint pow_normal (x : normal) n : normal :=
  match n with
  | O => (EnvRing.Pc 1%Z, xH)
  | S k => if Nat.eqb k 1 then square_normal x else mul_normal x (pow_normal x k)
  end.

Fixpoint normalize (e : expr) : normal :=
  match e with
  | Num n => (EnvRing.Pc n, xH)
  | Var i => (EnvRing.mk_X 0%Z 1%Z i, xH)
  | Add a b => add_normal (normalize a) (normalize b)
  | Sub a b => add_normal (normalize a) (opp_normal (normalize b))
  | Mul a b => mul_normal (normalize a) (normalize b)
  | Opp a => opp_normal (normalize a)
  | Div a d => mul_normal (normalize a) (EnvRing.Pc 1%Z, d)
  | Pow a n => pow_normal (normalize a) n
  end.

Lemma integers_embed : ring_morph 0 1 Rplus Rmult Rminus Ropp eq 0%Z 1%Z Z.add Z.mul Z.sub Z.opp Z.eqb IZR.
Proof.
  split; auto using plus_IZR, minus_IZR, mult_IZR, opp_IZR.
  intros a b H. apply Z.eqb_eq in H. now subst.
Qed.

Definition reals_extensional := Eq_ext Rplus Rmult Ropp.
Notation ring_law law :=
  (law R 0 1 Rplus Rmult Rminus Ropp eq (Eqsth R) reals_extensional
     (Rth_ARth (Eqsth R) reals_extensional RTheory)
     Z 0%Z 1%Z Z.add Z.mul Z.sub Z.opp Z.eqb IZR integers_embed) (only parsing).

Lemma denominator_positive d : 0 < IZR (Zpos d).
Proof. now apply IZR_lt. Qed.

Definition denotes env (x : normal) r := value env (fst x) = r * IZR (Zpos (snd x)).

Lemma add_normal_sound env x y r s :
  denotes env x r -> denotes env y s -> denotes env (add_normal x y) (r + s).
Proof.
  unfold denotes, add_normal. intros Hx Hy.
  pose proof (Pos.ggcd_correct_divisors (snd x) (snd y)) as H.
  destruct (Pos.ggcd (snd x) (snd y)) as (g, (a, b)), H as [Ha Hb]. cbn [fst snd].
  assert (Hadd : forall p q, value env (EnvRing.Padd 0%Z Z.add Z.eqb p q) = value env p + value env q)
    by (intros; apply (ring_law (@EnvRing.Padd_ok))).
  assert (Hscale : forall p d, value env (scale p d) = value env p * IZR (Zpos d))
    by (intros; apply (ring_law (@EnvRing.PmulC_ok))).
  rewrite Hadd, !Hscale, Hx, Hy, Ha, Hb, !Pos2Z.inj_mul, !mult_IZR. ring.
Qed.

Lemma mul_normal_sound env x y r s :
  denotes env x r -> denotes env y s -> denotes env (mul_normal x y) (r * s).
Proof.
  intros Hx Hy. unfold denotes.
  transitivity (value env (fst x) * value env (fst y)); [apply (ring_law (@EnvRing.Pmul_ok))|].
  cbn [mul_normal snd]. rewrite Hx, Hy, Pos2Z.inj_mul, mult_IZR. ring.
Qed.

Lemma opp_normal_sound env x r : denotes env x r -> denotes env (opp_normal x) (- r).
Proof.
  intros Hx. unfold denotes. transitivity (- value env (fst x)); [apply (ring_law (@EnvRing.Popp_ok))|].
  rewrite Hx. simpl. ring.
Qed.

Lemma pow_normal_sound env x r n : denotes env x r -> denotes env (pow_normal x n) (r ^ n).
Proof.
  intros Hx. induction n as [|n IH]; [unfold denotes; simpl; ring|].
  cbn [pow_normal]. destruct (Nat.eqb_spec n 1) as [->|_]; [|now apply mul_normal_sound].
  unfold denotes. transitivity (value env (fst x) * value env (fst x));
    [apply (ring_law (@EnvRing.Psquare_ok))|].
  cbn [square_normal snd]. rewrite Hx, Pos2Z.inj_mul, mult_IZR. ring.
Qed.

Lemma normalize_sound env e : denotes env (normalize e) (eval env e).
Proof.
  induction e; cbn [normalize eval]; unfold Rminus;
    auto using add_normal_sound, mul_normal_sound, opp_normal_sound, pow_normal_sound.
  - unfold denotes. simpl. ring.
  - unfold denotes. cbn [fst snd]. rewrite Rmult_1_r. symmetry. apply (ring_law (@EnvRing.mkX_ok)).
  - apply mul_normal_sound; trivial. unfold denotes. simpl. field.
    apply Rgt_not_eq, denominator_positive.
Qed.

(** [has_sign test e]: [e] is a constant, and its numerator passes the test. *)
Definition has_sign (test : Z -> bool) e :=
  match fst (normalize e) with EnvRing.Pc c => test c | _ => false end.
Definition same a b := has_sign (Z.eqb 0) (a - b).

Lemma has_sign_sound test e env :
  has_sign test e = true -> exists c d, test c = true /\ 0 < d /\ IZR c = eval env e * d.
Proof.
  unfold has_sign. pose proof (normalize_sound env e) as H.
  destruct (normalize e) as ([c| |], d); try discriminate.
  exists c, (IZR (Zpos d)). auto using denominator_positive.
Qed.

Lemma same_sound a b env : same a b = true -> eval env a = eval env b.
Proof.
  intros H. destruct (has_sign_sound _ _ env H) as (c & d & Hc & Hd & E).
  apply Z.eqb_eq in Hc. subst c. simpl in E. apply Rmult_eq_reg_r with d; lra.
Qed.

Lemma nonnegative_constant e env : has_sign (Z.leb 0) e = true -> 0 <= eval env e.
Proof.
  intros H. destruct (has_sign_sound _ _ env H) as (c & d & Hc & Hd & E).
  apply Z.leb_le, IZR_le in Hc. apply Rmult_le_reg_r with d; lra.
Qed.

Lemma positive_constant e env : has_sign (Z.ltb 0) e = true -> 0 < eval env e.
Proof.
  intros H. destruct (has_sign_sound _ _ env H) as (c & d & Hc & Hd & E).
  apply Z.ltb_lt, IZR_lt in Hc. apply Rmult_lt_reg_r with d; lra.
Qed.

Fixpoint written_out (first : positive) (p : EnvRing.Pol Z) : expr :=
  match p with
  | EnvRing.Pc c => Num c
  | EnvRing.Pinj j q => written_out (first + j) q
  | EnvRing.PX a i b => written_out first a * Var first ^ Pos.to_nat i + written_out (Pos.succ first) b
  end.

(** An equal expression in normal form. Without it, repeated substitutions could grow exponentially. *)
Definition tidy e :=
  let (p, d) := normalize e in let e' := Div (written_out 1 p) d in if same e' e then e' else e.

Lemma tidy_sound env e : eval env (tidy e) = eval env e.
Proof. unfold tidy. destruct (normalize e), (same _ e) eqn:E; auto using same_sound. Qed.

(** Expressions that are nonnegative by their shape, such as weighted sums of squares. *)
Fixpoint visible e : bool :=
  match e with
  | Num n => Z.leb 0 n
  | Add a b | Mul a b => visible a && visible b
  | Div a _ => visible a
  | Pow _ n => Nat.even n
  | _ => false
  end.

Lemma visible_sound env e : visible e = true -> 0 <= eval env e.
Proof.
  induction e; simpl; try discriminate; rewrite ?andb_true_iff; intros H.
  - now apply IZR_le, Z.leb_le.
  - apply Rplus_le_le_0_compat; tauto.
  - apply Rmult_le_pos; tauto.
  - apply Rmult_le_pos; auto. apply Rlt_le, Rinv_0_lt_compat, denominator_positive.
  - apply Nat.even_spec in H. destruct H as [k ->]. rewrite pow_mult. apply pow_le, pow2_ge_0.
Qed.

(** A substitution lists pairs (variable, image); other variables stay. *)
Definition substitution := list (expr * expr).
Definition is_variable i (entry : expr * expr) := match fst entry with Var j => Pos.eqb i j | _ => false end.
Definition image (s : substitution) i :=
  match find (is_variable i) s with Some entry => snd entry | None => Var i end.

Fixpoint put (s : substitution) e :=
  match e with
  | Num n => Num n
  | Var i => image s i
  | Add a b => Add (put s a) (put s b)
  | Sub a b => Sub (put s a) (put s b)
  | Mul a b => Mul (put s a) (put s b)
  | Opp a => Opp (put s a)
  | Div a d => Div (put s a) d
  | Pow a n => Pow (put s a) n
  end.

Definition maps s env env' := forall i, eval env (image s i) = env' i.

Lemma put_sound s env env' e : maps s env env' -> eval env (put s e) = eval env' e.
Proof. intros H. induction e; simpl; auto; congruence. Qed.

Lemma image_cases s i : In (Var i, image s i) s \/ image s i = Var i.
Proof.
  unfold image. destruct (find (is_variable i) s) as [[v e]|] eqn:E; auto.
  apply find_some in E. destruct E as [Hin H], v; try discriminate.
  apply Pos.eqb_eq in H. subst. auto.
Qed.
