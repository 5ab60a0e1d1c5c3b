"""A seed to the text of a random MathProg model with its data section.

About one model in five may have a fault: an unguarded subscript or divisor, or bad data.
"""

from itertools import product
from random import Random

from tests.glpk.random_data import parameter_data, set_data, tabbing_data
from tests.glpk.random_expressions import NUMBERS, TEXTS, Expressions

_UNIVERSE = [*NUMBERS, *TEXTS]
_VALUES = ["0", "1", "2", "2", "3", "-1", "-2.5", "0.5", "1.5", "4", "+7", "1e1", "-.25"]
_GIVEN = """\
set U; set N := 1..5; set S within U; set T within U;
set E within U cross U; set D dimen 2; set Q within N cross U cross U;
set F{U} within U default {2, 'a'};
param a{U, U} @a; param t{N, U, U} @t;
param b{U} >= -3, <= 10 @b; param f{U}; param g{U}; param k;
param label{i in U} symbolic in U default i; param part{S}; param arc{E};
"""


def random_model(seed):
    """The text, and whether its data breaks a declaration."""
    random = Random(seed)
    is_risky = random.random() < 0.2
    model, defaults = _declarations(random, risk=0.15 * is_risky)
    sets, values = _members_and_values(random)
    has_bad_data = is_risky and random.random() < 0.3
    if has_bad_data:
        _spoil(random, sets, values)
    if is_risky and random.random() < 0.3:
        values["f"].popitem()
    return model + _data(random, sets, values, defaults), has_bad_data


def random_change(seed):
    """A model, `let` commands, and the same model with the data that the commands lead to."""
    random = Random(seed)
    model, defaults = _declarations(random, risk=0)
    sets, values = _members_and_values(random)
    before, commands = model + _data(random, sets, values, defaults, keeps_order=True), []
    new_sets, new_values = _members_and_values(random)
    for name in random.sample([*new_sets, *"atbfg", "label"], 4):
        if name in new_sets:
            sets[name] = new_sets[name]
            members = ", ".join(f"({','.join(key)})" for key in sets[name])
            commands.append(f"let {name} := {{{members}}};")
        name = {"S": "part", "E": "arc"}.get(name, name)  # these must follow their domains
        if name in new_values:
            kept = {} if name in ("part", "arc") else values[name]
            values[name] = kept | new_values[name]
            entries = new_values[name].items()
            commands += [f"let {name}[{','.join(key)}] := {value};" for key, value in entries]
    after = model + _data(random, sets, values, defaults, keeps_order=True)
    return before, "\n".join(commands), after


def _declarations(random, risk):
    """The model, and the defaults that it leaves to the data."""
    make, given = Expressions(random, risk), _GIVEN
    defaults = {name: random.choice(["0", "0", "0", "2"]) for name in "atb"}
    for name in "atb":
        is_in_model = random.random() < 0.5
        given = given.replace(f"@{name}", f"default {defaults.pop(name)}" if is_in_model else "")
    return "\n".join([given, *_computed(make), *_variables(make), *_rows(make)]), defaults


def _computed(make):
    i, n, ij = {"i": "U"}, {"n": "N"}, {"i": "U", "j": "U"}
    for number in range(make.random.randint(1, 4)):
        name, form = f"c{number}", make.random.randrange(7)
        if form == 0:
            yield f"set {name} := {make.set({}, 3)};"
            make.plain_sets.append(name)
        elif form == 1:
            yield f"set {name}{{i in U}} := {make.set(i, 2)};"
            make.plain_sets.append(name + "[{u}]")
        elif form == 2:
            step = f"{name}[n-1] {make.pick(['union', 'symdiff'])} ({make.set(n, 1)})"
            yield f"set {name}{{n in N}} := if n = 1 then {make.set(n, 1)} else {step};"
            make.plain_sets.append(name + "[{n}]")
        elif form == 3:
            yield f"set {name}{{i in U}} dimen 2 := {make.pairs(i, 2)};"
            make.pair_sets.append(name + "[{u}]")
        elif form == 4:
            word = make.pick([":=", "default"])
            yield f"param {name}{{i in U, j in U}} {word} {make.number(ij, 2)};"
            make.parameters.append(name + "[{u},{v}]")
        elif form == 5:
            step = f"sum{{j in F[i]}} {name}[n+1,j] + {make.number(i | n, 1)}"
            yield f"param {name}{{n in N, i in U}} := if n = 5 then b[i] else {step};"
            make.parameters.append(name + "[{n},{u}]")
        else:
            yield f"param {name} := {make.number({}, 3)};"
            make.parameters.append(name)


def _variables(make):
    heads = {
        "x{i in U}": {"i": "U"},
        "y{i in U, j in U}": {"i": "U", "j": "U"},
        "z{n in N}": {"n": "N"},
        "flow{(i,j) in E}": {"i": "U", "j": "U"},
        "w{i in U, j in F[i]}": {"i": "U", "j": "U"},
        "s": {},
    }
    for head, scope in heads.items():
        # The depth is 0 since GLPK computes bounds for a member that it later drops, and we do not.
        low, high = (make.number(scope, 0) for _ in range(2))
        both = f">= -abs({low}), <= 1 + abs({high})"
        bounds = ["", ">= 0", f"<= {high}", both, f"integer, {both}", "binary"]
        yield f"var {head} {make.pick(bounds)};"


def _rows(make):
    yield f"{make.pick(['minimize', 'maximize'])} goal: {make.linear({}, 2)};"
    for number in range(make.random.randint(2, 4)):
        domain, scope, _ = make.domain({}, 2) if make.random.random() < 0.9 else ("", {}, [])
        body, limit = make.linear(scope, 2), make.number(scope, 2)
        relation = make.pick(["<=", ">=", "=", "=="])
        forms = [
            f"{body} {relation} {limit}",
            f"{limit}, {relation} {body}",
            f"{body} {relation} {make.linear(scope, 1)}",
            f"{limit} <= {body} <= {limit} + 2",
            f"({limit}) + 3 >= {body} >= {limit}",
        ]
        yield f"{make.pick(['s.t.', 'subject to', ''])} r{number}{domain}: {make.pick(forms)};"


def _members_and_values(random):
    def some(*factors, most):
        return random.sample(list(product(*factors)), random.randint(0, most))

    def valued(keys, choices=_VALUES):
        return {key: random.choice(choices) for key in keys}

    universe = [(member,) for member in random.sample(_UNIVERSE, len(_UNIVERSE))]
    sets = {
        "U": universe,
        "S": some(_UNIVERSE, most=7),
        "T": some(_UNIVERSE, most=7),
        "E": some(_UNIVERSE, _UNIVERSE, most=30),
        "D": some(_UNIVERSE, _UNIVERSE, most=20),
        "Q": some(NUMBERS, _UNIVERSE, _UNIVERSE, most=60),
        **{f"F[{i}]": some(_UNIVERSE, most=4) for (i,) in some(_UNIVERSE, most=8)},
    }
    values = {
        "a": valued(some(_UNIVERSE, _UNIVERSE, most=30)),
        "t": valued(some(NUMBERS, _UNIVERSE, _UNIVERSE, most=60)),
        "b": valued(some(_UNIVERSE, most=8)),
        "f": valued(universe, _VALUES[:6]),
        "g": valued(universe, _VALUES[:6]),
        "label": valued(some(_UNIVERSE, most=8), _UNIVERSE),
        "part": valued(sets["S"]),
        "arc": valued(sets["E"]),
        "k": valued([()]),
    }
    return sets, values


def _spoil(random, sets, values):
    faults = [
        lambda: values["b"].update({("1",): "11"}),
        lambda: values["a"].update({("1", "'z'"): "1"}),
        lambda: sets["T"].append(("9",)),
        lambda: sets["U"].append(("1",)),
    ]
    random.choice(faults)()


def _data(random, sets, values, defaults, keeps_order=False):
    sets, values, universe = dict(sets), dict(values), list(values["g"])
    statements = [f"param k := {values.pop('k')[()]};"]
    if random.random() < 0.5:
        statements.append(tabbing_data(random, universe, {n: values.pop(n) for n in "fg"}))
    if random.random() < 0.5:
        statements.append(tabbing_data(random, sets.pop("E"), {"arc": values.pop("arc")}, "E"))
    if "b" in defaults and random.random() < 0.5:
        only_b = {"b": values.pop("b")}
        statements.append(tabbing_data(random, universe, only_b, default=defaults["b"]))
    statements += [set_data(random, name, keys, keeps_order) for name, keys in sets.items()]
    statements += [parameter_data(random, n, each, defaults.get(n)) for n, each in values.items()]
    random.shuffle(statements)
    return "\n".join(["\ndata;", *statements, "end;\n"])
