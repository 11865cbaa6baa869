(** ** No loss of generality

    Maps that permute variables, up to sign, lead from a point to finitely many others. So the score cannot
    rise for ever. *)

Definition signed_variable e := match e with Var _ | Opp (Var _) => true | _ => false end.
Definition after env (s : substitution) i := eval env (image s i).

Lemma finitely_many_values (options : positive -> list R) e :
  exists values, forall env, (forall i, In (env i) (options i)) -> In (eval env e) values.
Proof.
  assert (Hpair : forall (op : R -> R -> R) xs ys, exists zs, forall x y, In x xs -> In y ys -> In (op x y) zs).
  { intros op xs ys. exists (flat_map (fun x => map (op x) ys) xs). intros. apply in_flat_map. eauto using in_map. }
  induction e as [n|i|a [xs] b [ys]|a [xs] b [ys]|a [xs] b [ys]|a [xs]|a [xs] d|a [xs] n]; simpl.
  - exists [IZR n]. now left.
  - eauto.
  - destruct (Hpair Rplus xs ys). eauto.
  - destruct (Hpair Rminus xs ys). eauto.
  - destruct (Hpair Rmult xs ys). eauto.
  - exists (map Ropp xs). auto using in_map.
  - exists (map (fun x => x / IZR (Zpos d)) xs). intros. apply (in_map (fun x => x / _)). auto.
  - exists (map (fun x => x ^ n) xs). intros. apply (in_map (fun x => x ^ n)). auto.
Qed.

Lemma highest {A} (P Q : A -> Prop) (score : A -> R) values :
  (forall x, P x -> In (score x) values) ->
  (forall x, P x -> Q x \/ exists y, P y /\ score x < score y) -> forall x, P x -> exists y, P y /\ Q y.
Proof.
  intros Hv Hstep x Hx. assert (H : forall y, P y -> score x <= score y -> In (score y) values) by auto.
  clear Hv. revert x Hx H. induction values as [values IH] using (induction_ltof1 _ (@length R)).
  intros x Hx H. destruct (Hstep x Hx) as [|(y & Hy & Hrise)]; [eauto|].
  apply (IH (remove Req_EM_T (score x) values)) with y; trivial.
  - apply remove_length_lt. auto with real.
  - intros z Hz Hyz. apply in_in_remove; [|apply H; trivial]; lra.
Qed.

Lemma finite_orbit start (entries : substitution) :
  exists (inside : (positive -> R) -> Prop) options,
    inside start /\ (forall env, inside env -> forall i, In (env i) (options i)) /\
    forall env s, inside env -> incl s entries -> forallb (fun e => signed_variable (snd e)) s = true ->
      inside (after env s).
Proof.
  set (pool r := exists e, In e entries /\ (r = eval start (snd e) \/ r = - eval start (snd e))).
  exists (fun env => forall i, env i = start i \/ pool (env i)).
  exists (fun i => start i :: flat_map (fun e => [eval start (snd e); - eval start (snd e)]) entries).
  repeat split; auto.
  - intros env H i. destruct (H i) as [|(e & He & E)]; [now left|right].
    apply in_flat_map. exists e. simpl. intuition.
  - intros env s H Hs Hv i. unfold after. destruct (image_cases s i) as [Hin| ->]; [right|apply H].
    rewrite forallb_forall in Hv. specialize (Hv _ Hin). apply Hs in Hin. simpl in Hv.
    destruct (image s i) as [|j| | | |[|j| | | | | |]| |]; try discriminate; simpl;
      (destruct (H j) as [E|(e & He & E)]; [eexists; split; [exact Hin|]|exists e; split; trivial]); simpl; lra.
Qed.

Definition preserves kept p (s : substitution) :=
  forallb (fun e => signed_variable (snd e)) s && same (put s p) p
  && forallb (fun h => member (resolved s h) kept) kept.

Lemma via_symmetry (moves : list substitution) score kept hyps p :
  restates (put []) hyps kept && same p (put [] p) && forallb (preserves (map canonical kept) p) moves = true ->
  yields (kept ++ map (fun s => Fact (score - put s score >= 0)) moves) p -> yields hyps p.
Proof.
  intros [Hr Hm]%andb_prop H given. apply (restated [] given _ _ _ _ _ Hr); [|easy]. intros start Hk.
  assert (Hcanonical : forall env, Forall (sat env) (map canonical kept) <-> Forall (sat env) kept)
    by (intros; rewrite Forall_map; split; apply Forall_impl, canonical_sound).
  destruct (finite_orbit start (concat moves)) as (inside & options & Hstart & Hoptions & Hclosed).
  destruct (finitely_many_values options score) as [values Hvalues].
  set (P env := inside env /\ Forall (sat env) kept /\ eval env p = eval start p).
  set (leads (s : substitution) := Fact (score - put s score >= 0)) in H.
  destruct (highest P (fun env => sat env (All (map leads moves))) (fun env => eval env score) values)
    with start as (env & (_ & Hh & E) & Hleads); [intros env []; auto| |easy|].
  2: { simpl. rewrite <- E. now apply (H env), extended. }
  intros env (Hi & Hh & E). rewrite forallb_forall in Hm.
  assert (Hmove : forall s, In s moves -> P (after env s)).
  { intros s Hs. destruct (andb_prop _ _ (Hm s Hs)) as [[Hv Hp]%andb_prop Hkept]. repeat split.
    - apply Hclosed; trivial. intros e He. apply in_concat. eauto.
    - rewrite forallb_forall in Hkept. apply Hcanonical, Forall_forall. intros h Hin.
      apply (on_terms_sound (put s) env); [intros; now apply put_sound|].
      apply canonical_sound, (member_sound _ _ _ (Hkept h Hin)). now apply Hcanonical.
    - now rewrite <- (put_sound s env), (same_sound _ _ env Hp). }
  clear - Hmove. clearbody P. induction moves as [|s rest IH]; [now left|].
  destruct IH; auto with datatypes. simpl. rewrite (put_sound s env (after env s)) by easy.
  destruct (Rlt_le_dec (eval env score) (eval (after env s) score)); [eauto 6 with datatypes|left].
  split; trivial. lra.
Qed.
