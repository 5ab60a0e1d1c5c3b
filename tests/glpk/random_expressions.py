"""Random MathProg expressions, as text, over the names that `random_models` declares.

A scope maps each index in reach to the declared set it is known to lie in: N (whole numbers) or
U (numbers and text). Values are multiples of small powers of two, so that the order of a sum
cannot change a comparison.
"""

NUMBERS = ["1", "2", "3", "4", "5"]
TEXTS = ["'a'", "'b'", "'c d'", "'1'", "'it''s'"]
RELATIONS = ["<", "<=", "=", "==", ">=", ">", "<>", "!="]


class Expressions:
    def __init__(self, random, risk):
        """`risk` is the chance that a subscript or a divisor goes unguarded."""
        self.random, self.risk = random, risk
        self.pick = random.choice
        # What has been declared so far: the templates' fields are members of U, or of N.
        self.parameters = ["a[{u},{v}]", "b[{u}]", "f[{u}]", "g[{u}]", "t[{n},{u},{v}]", "k"]
        self.plain_sets = ["S", "T", "U", "N", "F[{u}]"]
        self.pair_sets = ["E", "D"]
        self._count = 0

    def one_of(self, *makers):
        return self.pick(makers)()

    def fresh(self):
        self._count += 1
        return f"i{self._count}"

    def whole(self, scope):
        """A member of N."""
        return self.pick([*[name for name in scope if scope[name] == "N"] * 6, *NUMBERS[:3]])

    def member(self, scope):
        """A member of U."""
        if scope and self.random.random() < 0.85:
            return self.pick(list(scope))
        return self.pick([*NUMBERS, *TEXTS, f"label[{self.pick([*scope, '2'])}]"])

    def filled(self, template, scope):
        return template.format(u=self.member(scope), v=self.member(scope), n=self.whole(scope))

    def guarded(self, scope, inner):
        """A look-up that is an error where its condition fails."""
        u, v, n = self.member(scope), self.member(scope), self.whole(scope)
        choices = {
            "number": [
                (f"{u} in S", f"part[{u}]"),
                (f"({u},{v}) in E", f"arc[{u},{v}]"),
                (f"{n} > 1", f"t[{n}-1,{u},{v}]"),
                (f"b[{u}] <> 0", f"(8 div b[{u}])"),
                (f"{u} in N", f"({u} + 1)"),
            ],
            "linear": [
                (f"({u},{v}) in E", f"flow[{u},{v}]"),
                (f"{n}+1 in N", f"z[{n}+1]"),
                (f"{v} in F[{u}]", f"w[{u},{v}]"),
            ],
        }
        guard, value = self.pick(choices[inner])
        return ("1 < 2" if self.random.random() < self.risk else guard), value

    def domain(self, scope, depth):
        """The text, the scope inside it, and the new indices."""
        inside, entries = dict(scope), []
        for _ in range(self.pick([1, 1, 2, 2, 3] if len(scope) < 2 else [1, 1, 1, 2])):
            i, j, form = self.fresh(), self.fresh(), self.random.random()
            if form < 0.4:
                name = self.pick("UUUNST")
                entries.append(f"{i} in {name}")
                inside[i] = "N" if name == "N" else "U"
            elif form < 0.5:
                entries.append(f"{i} in {self.range(inside)}")
                inside[i] = "N"
            elif form < 0.65:
                entries.append(f"{i} in {self.set(inside, depth - 1, False)}")
                inside[i] = "U"
            elif form < 0.9:
                known = self.member(inside)
                slots = self.pick([(i, j), (i, known), (known, i)])
                entries.append(f"({','.join(slots)}) in {self.pairs(inside, depth - 1, False)}")
                inside.update({slot: "U" for slot in slots if slot in (i, j)})
            else:
                slots = self.pick([i, self.whole(inside)]), j, self.member(inside)
                entries.append(f"({','.join(slots)}) in Q")
                inside.update({j: "U"} | ({i: "N"} if i in slots else {}))
        parts = [self.filter(inside, depth - 1) for _ in range(self.pick([0, 0, 1, 1, 2]))]
        condition = ": " + " and ".join(parts) if parts else ""
        return f"{{{', '.join(entries)}{condition}}}", inside, [n for n in inside if n not in scope]

    def range(self, scope):
        low, high = self.whole(scope), self.whole(scope)
        # The stride ends on a member, since GLPK aborts on the test `2 in 5..2 by -2`.
        return self.pick([f"{low}..5", f"1..{high}", f"{low}..{high}", "5..1 by -2"])

    def filter(self, scope, depth):
        """Mostly the forms that can drive a join."""
        sparse = [
            *("a[{u},{v}] <> 0", "a[{u},{v}] > 1", "a[{u},{v}]", "a[{u},{v}] = 0"),
            *("t[{n},{u},{v}] < 0", "t[{n},{u},{v}] >= 1", "({u},{v}) in E", "({n},{u},{v}) in Q"),
            *("f[{u}] = g[{v}]", "label[{u}] = {v}", "{u} = {v}", "{u} in S", "b[{u}] = 2"),
        ]
        if self.random.random() < 0.55:
            return self.filled(self.pick(sparse), scope)
        return f"({self.condition(scope, depth)})"

    def condition(self, scope, depth):
        def number():
            return self.number(scope, depth - 1)

        def other():
            return self.condition(scope, depth - 1)

        def lazy():
            guard, value = self.guarded(scope, "number")
            return self.pick([f"({guard} and {value} > 1)", f"(not {guard} or {value} < 2)"])

        def quantified():
            domain, inside, _ = self.domain(scope, depth - 1)
            body = self.condition(inside, depth - 1)
            return f"({self.pick(['exists', 'forall'])} {domain} {body})"

        u, v, relation = self.member(scope), self.member(scope), self.pick(RELATIONS)
        is_in = self.pick(["in", "not in", "!in"])
        simple = [lambda: f"{u} {relation} {v}", lambda: f"{number()} {relation} {number()}", lazy]
        if depth <= 0:
            return self.one_of(*simple)
        return self.one_of(
            *simple,
            quantified,
            lambda: f"{other()} {self.pick(['and', 'or', '&&', '||'])} {other()}",
            lambda: f"not ({other()})",
            lambda: f"{u} {is_in} {self.set(scope, depth - 1, builds=False)}",
            lambda: f"({u},{v}) {is_in} {self.pairs(scope, depth - 1, builds=False)}",
            # GLPK's `not within` tests for disjoint sets, against its manual, so it is left out.
            lambda: f"{self.set(scope, depth - 1)} within {self.set(scope, 0)}",
        )

    def _combined(self, make, scope, depth, builds):
        left, right = make(scope, depth - 1, builds), make(scope, depth - 1, builds)
        if self.random.random() < 0.2:
            return f"(if {self.condition(scope, depth - 1)} then {left} else {right})"
        text = f"{left} {self.pick(['union', 'inter', 'diff', 'symdiff'])} {right}"
        return self.pick([text, f"({text})"])

    def set(self, scope, depth, builds=True):
        """A subset of U. One that a domain builds cannot follow `in` in GLPK."""
        form = self.random.random()
        if depth <= 0 or form < 0.2:
            listed = ",".join(self.random.sample([*NUMBERS, *TEXTS], self.pick([2, 3])))
            named = self.filled(self.pick(self.plain_sets), scope)
            return self.pick([named, named, named, f"{{{listed}}}", f"({self.range(scope)})"])
        if form < 0.7 or not builds:
            return self._combined(self.set, scope, depth, builds)
        domain, inside, names = self.domain(scope, depth - 1)
        return domain if len(names) == 1 else f"(setof {domain} {self.member(inside)})"

    def pairs(self, scope, depth, builds=True):
        form = self.random.random()
        if depth <= 0 or form < 0.3:
            return self.filled(self.pick(self.pair_sets), scope)
        if form < 0.5:
            left, right = (self.set(scope, depth - 1, builds) for _ in range(2))
            return f"({left}) cross ({right})"
        if form < 0.8 or not builds:
            return self._combined(self.pairs, scope, depth, builds)
        domain, inside, names = self.domain(scope, depth - 1)
        pair = f"({self.member(inside)},{self.member(inside)})"
        return domain if len(names) == 2 else f"(setof {domain} {pair})"

    def number(self, scope, depth):
        def other():
            return self.number(scope, depth - 1)

        def iterated():
            domain, inside, _ = self.domain(scope, depth - 1)
            body = self.number(inside, depth - 1)
            extreme = f"{self.pick(['min', 'max'])} {domain} ({body})"
            return self.pick(
                [
                    f"sum {domain} {body}" if " + " not in body else f"(sum {domain} ({body}))",
                    f"(sum {domain} {self.filled('a[{u},{v}] * b[{v}]', inside)})",
                    f"(prod {domain} (if ({body}) > 1 then -1 else 1))",
                    f"(if exists {domain} 1 then {extreme})",
                ]
            ).join("()")

        def function():
            name = self.pick(["abs", "ceil", "floor", "round", "trunc", "min", "max"])
            return f"{name}({other()}, {other()})" if name[0] == "m" else f"{name}({other()})"

        if depth <= 0:
            constant = self.pick(["0", "1", "2", "3", "0.5", "2.5", "(-1.5)", "1e1", ".25"])
            named = self.filled(self.pick(self.parameters), scope)
            return self.pick([constant, named, named, named, self.whole(scope)])
        divisor = other() if self.random.random() < self.risk else self.pick(["2", "(-4)", "0.5"])
        text = f"{self.member(scope)} & {self.member(scope)} & 'x'"
        return self.one_of(
            other,
            iterated,
            function,
            lambda: f"{other()} {self.pick(['+', '-', '*', 'less', 'mod'])} {other()}",
            lambda: f"({other()} {self.pick(['+', '-', '*', 'less', 'mod'])} {other()})",
            lambda: f"{other()} {self.pick(['/', 'div'])} {divisor}",
            lambda: f"(-({other()}) {self.pick(['^', '**'])} 2)",
            lambda: f"(if {self.condition(scope, depth - 1)} then {other()} else {other()})",
            lambda: "(if {} then {})".format(*self.guarded(scope, "number")),
            lambda: f"card({self.pick([self.set, self.pairs])(scope, depth - 1)})",
            lambda: self.pick([f"length({text})", f"(if substr({text}, 2, 1) < 'b' then 3)"]),
        )

    def linear(self, scope, depth):
        def other():
            return self.linear(scope, depth - 1)

        def summed():
            domain, inside, _ = self.domain(scope, depth)
            sparse = self.pick(["a[{u},{v}] * x[{v}]", "2 * y[{u},{v}] * t[{n},{u},{v}]"])
            body = self.pick([self.filled(sparse, inside), self.linear(inside, depth - 1)])
            return f"(sum {domain} ({body}))"

        if depth <= 0:
            return self.filled(self.pick(["x[{u}]", "y[{u},{v}]", "z[{n}]", "s"]), scope)
        return self.one_of(
            summed,
            summed,
            summed,
            lambda: f"{other()} {self.pick('+-')} {other()}",
            lambda: f"(-({other()}) + {self.number(scope, depth - 1)})",
            lambda: f"({self.number(scope, depth - 1)}) * ({other()})",
            lambda: f"({other()}) / {self.pick(['2', '(-4)'])}",
            lambda: f"(if {self.condition(scope, depth - 1)} then {other()} else {other()})",
            lambda: "(if {} then {})".format(*self.guarded(scope, "linear")),
        )
