(** ** Laws for points that are given by closed terms *)

Lemma given_fact env h : sat env h -> obeys env (Law Top h []).
Proof. intros H. now apply as_law. Qed.

Lemma coordinate env t e : eval env t = eval env e -> obeys env (Law Top Top [(t, e)]).
Proof. intros E. now apply law_of. Qed.

Lemma solution env t above below :
  eval env t = eval env above / eval env below -> obeys env (Law (below <> 0) (below * t - above = 0) []).
Proof. intros E. apply as_law. simpl. intros H. rewrite E. now field. Qed.

Definition shifted f e :=
  match f with Ge a b => Ge (a + e) b | Gt a b => Gt (a + e) b | Eq a b => Eq (a + e) b | _ => f end.

(** A fact stays true when multiples of equations are added to it. *)
Lemma multiples env f (pairs : list (expr * expr)) :
  obeys env (Law (And (Fact f) (All (map (fun p => Fact (snd p = 0)) pairs)))
                 (shifted f (sum_of (fun p => fst p * snd p)%E pairs)) []).
Proof.
  apply as_law. intros [Hf Hzero].
  assert (E : eval env (sum_of (fun p => fst p * snd p)%E pairs) = 0).
  { induction pairs as [|p rest IH]; simpl in *; trivial. destruct Hzero as [-> ->%IH]. ring. }
  destruct f; simpl in *; lra.
Qed.

Lemma by_laws env laws h : leads laws Top (says true h) = true -> under env laws h.
Proof. exact (by_lowering (I : sat env Top) laws h). Qed.

Tactic Notation "grant" open_constr(lemma) := eapply with_law; [apply lemma|].
Ltac spell_goal := cbv [sat holds eval divide point Pos.pred Pos.pred_double value_of].
