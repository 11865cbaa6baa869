"""Why each rule is sound, in words."""

# For each rule: its name in a summary, and its argument for a goal p. |X| is the Euclidean norm.
RULES = {
    "absurd": ("Empty set", "The hypotheses contradict each other, so there is no point to consider."),
    "split": (
        "Case distinction",
        r"Every point has $@q > 0$ or $-@q \ge 0$, and the two cases are treated in turn.",
    ),
    "lemmas": (
        "Lemmas",
        "Some consequences of the hypotheses are proved first, a strict inequality by refuting its negation "
        "and an equation as two inequalities. They exclude no point, and so may join the hypotheses.",
    ),
    "substitute": (
        "Change of variables",
        "The substitution has a polynomial right inverse, so it reaches every point. "
        "Hence it is enough to prove the claim after substituting in it and in the hypotheses.",
    ),
    "eliminate": (
        "Elimination",
        "An equation among the hypotheses is solved for a variable that occurs in it only linearly, with a "
        "constant coefficient. Putting the solution for that variable changes no value where the equation "
        "holds.",
    ),
    "cases": (
        "Cases of a disjunction",
        "One of the hypotheses is a disjunction. Every point is in one of its cases, and they are treated in "
        "turn.",
    ),
    "integer": (
        "Integer split",
        "The polynomial $@q$ is built from integers by sums and products, so its value is an integer. Hence "
        r"$@q \ge 1$ or $@q \le 0$, and the two cases are treated in turn.",
    ),
    "define": (
        "New variable",
        "The hypotheses make this value exist, and its variable occurs nowhere else. So what characterizes "
        "the value may join the hypotheses.",
    ),
    "symmetry": (
        "Symmetry",
        "Each of the maps permutes the variables, perhaps with changes of sign, and preserves $@p$ and the "
        "hypotheses that are kept. They generate a finite group. If $@p < 0$ at some point, then so it is on "
        "that point's whole orbit, and we may take a point of the orbit at which $@s$ is greatest. So we may "
        r"assume that $@s \ge @s \circ \sigma$ for each map $\sigma$.",
    ),
    "tree": (
        "Branch and bound",
        "Suppose that $@p < 0$ at some point. The points are divided into cells, each time by the sign of a "
        "polynomial or by the cases of a disjunction; a polynomial in integers with integer coefficients "
        "that is negative is at most $-1$. The facts of a cell confine monomials to intervals, which may be "
        "multiplied. In each final cell, a sum of products of its facts, squares and nonnegative numbers, "
        "plus multiples of equations, is nonnegative or positive. Expanding it and bounding each monomial by "
        "its interval shows the opposite. So there is no such point.",
    ),
    "envelope": (
        "Envelope",
        "One of the lemmas is applied to an argument that the hypotheses keep in its interval.",
    ),
    "law": (
        "Law of functions",
        "A standard fact is applied to values of functions, with premises among the hypotheses.",
    ),
    "bisection": (
        "Taylor models",
        "Suppose that $@p < 0$ at some point. The hypotheses confine some variables to a box, and give the "
        "others as functions of these. The box is halved repeatedly. On each part the certificate has a "
        "combination of $-@p$ and the hypotheses that would be nonnegative at that point. Taylor's theorem "
        "with a bounded remainder, carried through each operation, encloses it by a polynomial and an error, "
        "and the sizes of its coefficients, or its Bernstein coefficients, show that it is negative. So "
        "there is no such point.",
    ),
    "ball": (
        "Enclosing ball",
        r"Let $@X$ be the variables of certain hypotheses $@g_i \ge 0$. First, at each point with $|@X| = "
        "1$ the leading form of some $@g_i$ is below $-@e$. The absolute values of the other coefficients "
        r"of each $@g_i$ add up to at most $@r @e$, and $@r \ge 1$. So in that direction $@g_i < 0$ once "
        r"$|@X| > @r$, and $|@X|^2 \le @r^2$ may join the hypotheses.",
    ),
    "tangency": (
        "Tangency variety",
        "Suppose that $@p < 0$ at some point. On the sphere about the origin through that point, $@p$ has "
        r"a negative minimum, at which $\nabla @p$ is parallel to the position vector. So it is enough to "
        r"treat the points with $@p \le @M$ where these two vectors are parallel.",
    ),
    "gradient": (
        "Critical points",
        r"If $@p$ is negative somewhere and attains its infimum, it does so at a point with $\nabla @p = "
        r"0$ and $@p \le @M$. So it is enough to treat such points.",
    ),
    "tentacle": (
        "Gradient tentacle",
        "Let $@X$ be the variables of $@p$. If $@p$ is negative somewhere and bounded below, then for "
        r"small $0 < @d \le 1$ the function $@p + \frac{@d}{2} \log(1 + |@X|^2)$ has a negative minimum. "
        r"There $@p < 0$ and $\nabla @p = -@d @X / (1 + |@X|^2)$. So it is enough to treat the points with "
        r"$@p \le @M$ and $|@X|^2 |\nabla @p|^2 \le 1$.",
    ),
    "polar": (
        "Polar variety",
        r"The polar variety of $@p$ for the linear form $\ell$ is the set where $\nabla @p$ is parallel to "
        r"$\nabla \ell$. If $@p$ has the same infimum there as on the whole space, it is enough to treat its "
        r"points with $@p \le @M$.",
    ),
}
EVIDENCE = {
    "gradient": r"the set $@p \le @M$ is bounded, so that $@p$ attains its infimum if that is negative",
    "tentacle": "$@p$ is bounded below",
    "polar": (
        r"the leading form of $@p$ is positive on the unit vectors with $\ell = 0$. So $@p$ has a minimum "
        r"on each hyperplane where $\ell$ is constant, that minimum lies on the polar variety, and the "
        "infima agree"
    ),
}
