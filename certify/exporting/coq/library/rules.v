(** ** The steps of a proof, for hypotheses that are formulas *)

Notation yields hyps p := (follows hyps (Ge p (Num 0))).

(** Name the hypotheses, so that the following steps do not each repeat and compile them. *)
Ltac abbreviate :=
  lazymatch goal with |- follows ?hyps ?f => let h := fresh "hyps" in pose (h := hyps); change_no_check (follows h f) end.

(** Long numbers of hypotheses are written in binary. *)
Definition numbered := map N.to_nat.

Definition plain h := match h with Fact f => f | _ => (0 >= 0)%E end.
Definition cited hyps i := nth i hyps Top.

Lemma cited_holds env hyps i : Forall (sat env) hyps -> sat env (cited hyps i).
Proof. intros H. revert i. induction H; intros []; simpl; auto. apply IHForall. Qed.

Lemma extended env hyps more : Forall (sat env) hyps -> sat env (All more) -> Forall (sat env) (hyps ++ more).
Proof. rewrite Forall_app, sat_all. auto. Qed.

Lemma via_algebra hyps f : entails (map plain hyps) f -> follows hyps f.
Proof. intros H env Hh. apply H, Forall_map. revert Hh. apply Forall_impl. intros []; simpl; auto with real. Qed.

Lemma by_formulas hyps f : follows (map Fact hyps) f -> entails hyps f.
Proof. intros H env Hh. now apply H, Forall_map. Qed.

Lemma via_gap hyps f : is_weak f = true -> yields hyps (gap f) -> follows hyps f.
Proof. intros Hf H env Hh. specialize (H env Hh). destruct f; try discriminate; simpl in *; lra. Qed.

Lemma via_both_gaps hyps f :
  is_equation f = true -> yields hyps (gap f) -> yields hyps (- gap f) -> follows hyps f.
Proof.
  intros Hf H H' env Hh. specialize (H env Hh). specialize (H' env Hh).
  destruct f; try discriminate; simpl in *; lra.
Qed.

Lemma via_absurdity hyps f : yields hyps (-1) -> follows hyps f.
Proof. intros H env Hh. specialize (H env Hh). simpl in H. lra. Qed.

Lemma via_cases q hyps f :
  follows (hyps ++ [Fact (q > 0)]) f -> follows (hyps ++ [Fact (- q >= 0)]) f -> follows hyps f.
Proof.
  intros Hpos Hneg env Hh.
  destruct (Rlt_le_dec 0 (eval env q)); [apply Hpos|apply Hneg]; apply extended; trivial; simpl; lra.
Qed.

Lemma via_refuting hyps f : is_strict f = true -> yields (hyps ++ [Fact (- gap f >= 0)]) (-1) -> follows hyps f.
Proof.
  intros Hf H. apply (via_cases (gap f)); [|now apply via_absurdity].
  intros env [_ Hg%Forall_inv]%Forall_app. destruct f; try discriminate; simpl in *; lra.
Qed.

Lemma via_lemma g hyps f : follows hyps g -> follows (hyps ++ [Fact g]) f -> follows hyps f.
Proof. intros Hg H env Hh. apply H, extended; simpl; auto. Qed.

(** Each new hypothesis is [Top], or the old one in its place after the change. *)
Fixpoint restates change hyps new :=
  match hyps, new with
  | _, [] => true
  | _ :: hyps, Top :: new => restates change hyps new
  | h :: hyps, n :: new => alike n (on_terms change h) && restates change hyps new
  | _, _ => false
  end.

Lemma restated s env env' hyps new p q :
  restates (put s) hyps new && same q (put s p) = true -> yields new q ->
  maps s env env' -> Forall (sat env') hyps -> eval env' p >= 0.
Proof.
  intros [Hr Hs]%andb_prop H Hm Hh. rewrite <- (put_sound s env env'), <- (same_sound _ _ env Hs) by trivial.
  apply (H env). clear H. revert new Hr. induction Hh as [|h hyps Hh _ IH]; intros [|n new] Hr; try easy.
  apply (on_terms_sound (put s) env) in Hh; auto using put_sound.
  destruct n; cbn [restates] in Hr; try apply andb_prop in Hr as [Ha Hr]; constructor; auto;
    try exact (alike_sound _ _ _ Ha Hh). exact I.
Qed.

Lemma via_substitution forward inverse new q hyps p :
  cancels forward inverse && (restates (put forward) hyps new && same q (put forward p)) = true ->
  yields new q -> yields hyps p.
Proof.
  intros [Hc Hr]%andb_prop H env. apply (restated _ (fun i => eval env (image inverse i)) _ _ _ _ _ Hr H).
  intros i. rewrite <- (put_sound inverse env) by easy. unfold cancels in Hc. rewrite forallb_forall in Hc.
  assert (Hkey : forall e, In (Var i, e) (forward ++ inverse) -> eval env (put inverse (image forward i)) = env i)
    by (intros e He; exact (same_sound _ _ env (Hc _ He))).
  destruct (image_cases forward i) as [|E]; [eauto using in_or_app|].
  destruct (image_cases inverse i) as [|E']; [eauto using in_or_app|].
  rewrite E. simpl. now rewrite E'.
Qed.

Lemma via_elimination i x e inverse_slope new q hyps p :
  same (x - e) (inverse_slope * equation [plain (cited hyps i)] 0)
  && (restates (put [(x, e)]) hyps new && same q (put [(x, e)] p)) = true ->
  yields new q -> yields hyps p.
Proof.
  intros [Hs Hr]%andb_prop H env Hh. apply (restated _ env _ _ _ _ _ Hr H); trivial.
  intros j. apply (put_equal env _ (Var j)). repeat constructor. apply (same_sound _ _ env) in Hs.
  cbn [eval] in Hs. rewrite equation_zero in Hs; [simpl; lra|]. repeat constructor.
  apply (cited_holds _ _ i) in Hh. destruct (cited hyps i); simpl; auto with real.
Qed.

(** The fact follows in each case of the disjunction. *)
Inductive in_cases hyps f : list (list formula) -> Prop :=
| no_more_cases : in_cases hyps f []
| next_case case rest : follows (hyps ++ case) f -> in_cases hyps f rest -> in_cases hyps f (case :: rest).

Lemma via_disjunction i cases hyps f :
  alike (Either cases) (cited hyps i) = true -> in_cases hyps f cases -> follows hyps f.
Proof.
  intros Ha H env Hh. apply (alike_sound env) in Ha; auto using cited_holds.
  induction H; destruct Ha; auto using extended.
Qed.

Definition quoted hyps numbers := All (map (cited hyps) numbers).

Lemma quoted_holds env hyps numbers : Forall (sat env) hyps -> sat env (quoted hyps numbers).
Proof. intros H. induction numbers; simpl; auto using cited_holds. Qed.

Lemma law_applies env l numbers new hyps :
  obeys env l -> leads [l] (quoted hyps numbers) (All new) = true ->
  Forall (sat env) hyps -> Forall (sat env) (hyps ++ new).
Proof. intros Hl H Hh. apply extended, (leads_sound env _ _ _ H); auto using quoted_holds. Qed.

(** The law turns the hypotheses with these numbers into new ones. *)
Lemma via_law {l} (valid : forall env, obeys env l) numbers new hyps f :
  leads [l] (quoted hyps numbers) (All new) = true -> follows (hyps ++ new) f -> follows hyps f.
Proof. intros Hl H env Hh. eapply H, law_applies; eauto. Qed.

Lemma via_definition {l} F a t (valid : forall env, eval env t = F (eval env a) -> obeys env l)
    numbers new hyps p (v := number_of t) :
  same t (Var v) && forallb (unmentioned v) (Whole a :: Whole p :: hyps)
  && leads [l] (quoted hyps numbers) (All new) = true ->
  yields (hyps ++ new) p -> yields hyps p.
Proof.
  intros [[Ht [Ha [Hp Hv]%andb_prop]%andb_prop]%andb_prop Hl]%andb_prop H env Hh.
  simpl. rewrite <- (avoids_sound env v (F (eval env a)) p Hp). eapply H, law_applies; [apply valid|apply Hl|].
  - rewrite (same_sound _ _ _ Ht), (avoids_sound _ _ _ _ Ha). simpl. unfold update. now rewrite Pos.eqb_refl.
  - change (forallb (unmentioned v) hyps = true) in Hv. rewrite forallb_forall in Hv.
    rewrite Forall_forall in *. intros h Hin. apply unmentioned_sound; auto.
Qed.

(** *** Integers *)

Fixpoint integral atoms e :=
  member (Whole e) atoms |||
  match e with
  | Num _ => true
  | Add a b | Sub a b | Mul a b => integral atoms a && integral atoms b
  | Opp a | Pow a _ => integral atoms a
  | _ => false
  end.

Lemma integral_sound env atoms e : Forall (sat env) atoms -> integral atoms e = true -> sat env (Whole e).
Proof.
  intros Ha. induction e; cbn [integral]; intros [H|H]%lazy_or; try exact (member_sound _ _ _ H Ha);
    try discriminate; simpl in *; eauto;
    try (apply andb_prop in H as [[x ->]%IHe1 [y ->]%IHe2]); try destruct (IHe H) as [x ->];
    rewrite <- ?plus_IZR, <- ?minus_IZR, <- ?mult_IZR, <- ?opp_IZR, ?pow_IZR; eauto.
Qed.

Definition whole_at hyps i := match cited hyps i with Whole e => e | _ => Num 0 end.
Definition whole_sum hyps := sum_of (fun t => Num (fst t) * product_of (whole_at hyps) (snd t))%E.

Lemma via_integer terms hyps f (cut := whole_sum hyps terms) :
  integral hyps cut = true ->
  follows (hyps ++ [Fact (cut - 1 >= 0)]) f -> follows (hyps ++ [Fact (- cut >= 0)]) f -> follows hyps f.
Proof.
  intros Hi Hpos Hneg env Hh. destruct (integral_sound env _ _ Hh Hi) as [z E].
  destruct (Z_lt_le_dec 0 z) as [Hz%Zlt_le_succ|Hz]; apply IZR_le in Hz; [apply Hpos|apply Hneg];
    apply extended; trivial; simpl in Hz |- *; lra.
Qed.

Lemma whole_value env atoms t e :
  integral atoms e = true -> obeys env (Law (And (All atoms) (t = e)) (Whole t) []).
Proof.
  intros H. apply as_law. intros [Ha%sat_all E]. simpl in E |- *. rewrite E. now apply (integral_sound env atoms).
Qed.

Lemma whole_parameter {t facts} : always_satisfiable t facts -> forall r, r > 0 ->
  exists env, sat env (Whole t) /\ eval env t > r /\ conjunction env facts.
Proof.
  intros H r Hr. destruct (archimed r) as [Hup _], (H (IZR (up r))) as (env & E & Hf); [lra|].
  exists env. simpl. rewrite E. eauto.
Qed.

Lemma beyond env p t r : obeys env (Law (And (t > r) (p < - t)) (p < - r) []).
Proof. apply as_law. simpl. lra. Qed.
