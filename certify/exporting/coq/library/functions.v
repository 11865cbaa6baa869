(** ** The elementary functions *)

Definition power a r := if Rlt_dec 0 a then Rpower a r else 0.
Definition cbrt a := power a (1 / 3) - power (- a) (1 / 3).

Inductive function := Exp | Log | Sin | Cos | Atan | Power (p : Z) (q : positive).

Definition value_of f : R -> R :=
  match f with
  | Exp => exp
  | Log => ln
  | Sin => sin
  | Cos => cos
  | Atan => atan
  | Power p q => fun a => power a (IZR p / IZR (Zpos q))
  end.

Definition function_eq_dec (f g : function) : {f = g} + {f <> g}.
Proof. decide equality; auto using Z.eq_dec, Pos.eq_dec. Defined.
