"""Given members and values, written as a data statement in a form chosen at random."""


def _word(random, member):
    """One of the spellings of a member, which is given as model text."""
    if member.isdigit():
        return random.choice([member] * 6 + [f"{member}.0", f"+{member}", f"{member}e0"])
    bare = member.strip("'")
    return random.choice([bare, bare, bare, member, f'"{bare}"']) if bare.isalpha() else member


def _words(random, members, separators=(" ", ", ")):
    return random.choice(separators).join(_word(random, member) for member in members)


def _pieces(random, keys):
    """The keys in up to three runs, each of which gets its own form."""
    cuts = sorted(random.randint(0, len(keys)) for _ in range(random.choice([0, 0, 1, 2])))
    runs = [keys[a:b] for a, b in zip([0, *cuts], [*cuts, len(keys)], strict=True)]
    return [run for run in runs if run]


def _sliced(random, keys, free, brackets):
    """Groups the keys by all but `free` of their places: each group's slice, and what it leaves."""
    dimen = len(keys[0])
    stars, groups = sorted(random.sample(range(dimen), free)), {}
    for key in keys:
        pattern = tuple("*" if place in stars else key[place] for place in range(dimen))
        groups.setdefault(pattern, {})[tuple(key[place] for place in stars)] = key
    for pattern, rest in groups.items():
        yield brackets[0] + _words(random, pattern, [","]) + brackets[1], rest


def _table(random, cells, absent):
    is_transposed = random.random() < 0.4
    if is_transposed:
        cells = {(b, a): value for (a, b), value in cells.items()}
    rows, columns = (list(dict.fromkeys(labels)) for labels in zip(*cells, strict=True))
    text, cut = random.choice(["(tr)", "(tr) :"]) if is_transposed else ":", random.randint(1, 8)
    for block in filter(None, (columns[:cut], columns[cut:])):  # (tr) lasts to the next slice
        text += f" {_words(random, block, [' '])} :=\n"
        for row in rows:
            values = " ".join(cells.get((row, column), absent) for column in block)
            text += f"  {_word(random, row)} {values}\n"
        text += ":"
    return text[:-1]


def set_data(random, name, keys, keeps_order):
    records, forms = [], ["list", "tuples"] + ["slices", "table"] * (not keeps_order)
    for run in _pieces(random, keys):
        dimen = len(run[0])
        form = random.choice(forms) if dimen > 1 else "list"
        if form == "list":
            reset = f"({','.join('*' * dimen)}) " if records and dimen > 1 else ""
            records.append(reset + " ".join(_words(random, key) for key in run))
        elif form == "tuples":
            records += [f"({_words(random, key, [',', ', '])})" for key in run]
        elif form == "slices":
            for head, rest in _sliced(random, run, random.randint(1, dimen - 1), "()"):
                records += [head, *(_words(random, key) for key in rest)]
        else:
            for head, rest in _sliced(random, run, 2, "()"):
                records += [head, _table(random, dict.fromkeys(rest, "+"), "-")]
    return f"set {name} := {random.choice([' ', ' /* ; */ ', ' ']).join(records)};"


def parameter_data(random, name, values, default=None):
    records = []
    for run in _pieces(random, list(values)):
        dimen = len(run[0])
        form = random.choice(["list", "entries", "slices", "table"][: 4 if dimen > 1 else 2])
        if form == "list":
            reset = f"[{','.join('*' * dimen)}] " if records else ""
            records.append(reset + " ".join(f"{_words(random, k)} {values[k]}" for k in run))
        elif form == "entries":
            records += [f"[{_words(random, key, [',', ', '])}] {values[key]}" for key in run]
        elif form == "slices":
            for head, rest in _sliced(random, run, random.randint(1, dimen - 1), "[]"):
                records += [head, *(f"{_words(random, k)} {values[rest[k]]}" for k in rest)]
        else:
            for head, rest in _sliced(random, run, 2, "[]"):
                records += [head, _table(random, {k: values[rest[k]] for k in rest}, ".")]
    head = f"param {name}" + (f" default {default}" if default else "")
    return f"{head} := " + random.choice([" ", "\n", " # ;\n"]).join(records) + ";"


def tabbing_data(random, keys, columns, set_name=None, default=None):
    """`columns` maps each parameter's name to its values."""
    head = "param" + (f" default {default}" if default else "")
    head += f" : {set_name} :" if set_name else " :"
    rows = [
        " ".join([_words(random, key), *(values.get(key, ".") for values in columns.values())])
        for key in keys
    ]
    return f"{head} {' '.join(columns)} :=\n" + "\n".join(rows) + ";"
