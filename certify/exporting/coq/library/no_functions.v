(** ** This file needs no elementary function, and so none of the classical analysis behind them *)

Inductive function := .
Definition value_of (f : function) : R -> R := match f with end.
Definition function_eq_dec (f g : function) : {f = g} + {f <> g} := match f with end.
