"""An expression of the kernel in; LLVM instructions out. A truth value is the number 0 or 1."""

import ast
import ctypes
from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir  # type: ignore[import-untyped]

from dslc.grid.planner.kernel.records import Changing

INT, FLOAT, ADDRESS = ir.IntType(64), ir.DoubleType(), ir.IntType(8).as_pointer()

# For whole numbers and for reals. Python's // and % agree with these unless a side is negative.
_ARITHMETIC = {
    ast.Add: ("add", "fadd"),
    ast.Sub: ("sub", "fsub"),
    ast.Mult: ("mul", "fmul"),
    ast.Div: ("", "fdiv"),
    ast.FloorDiv: ("sdiv", ""),
    ast.Mod: ("srem", ""),
    ast.BitAnd: ("and_", ""),
    ast.LShift: ("shl", ""),
}
_RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


class Value(NamedTuple):
    code: Any
    kind: Any  # int, float, or the class of the record, or of the table, that it points to


def llvm_type(kind: Any) -> Any:
    return {int: INT, float: FLOAT, None: ir.VoidType()}.get(kind, ADDRESS)


def constant(number: float) -> Value:
    return Value(FLOAT(number), float) if isinstance(number, float) else Value(INT(+number), int)


class Expressions:
    def __init__(
        self, builder: Any, names: dict[str, Any], call: Callable[[Any, Any, list[Value]], Value]
    ) -> None:
        """`names` are the function's globals, and `call` emits a call of another function."""
        self.builder, self._names, self._call = builder, names, call
        self.variables: dict[str, Value] = {}  # their addresses

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(int(number) | float(number)):
                return constant(number)
            case ast.Name(name) if name not in self.variables:
                return constant(self._names[name])
            case ast.Name() | ast.Attribute():
                slot = self.slot(node)
                return Value(self.builder.load(slot.code), slot.kind)
            case ast.Subscript(table, index):
                rows = self.value(table)
                offset = self.arithmetic(
                    ast.Mult(), self.value(index), constant(ctypes.sizeof(rows.kind))
                )
                return Value(self.builder.gep(rows.code, [offset.code], inbounds=True), rows.kind)
            case ast.BinOp(left, operator, right):
                return self.arithmetic(operator, self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return self.arithmetic(ast.Sub(), constant(0), self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return self._number(self.builder.not_(self.truth(operand)))
            case ast.Compare(left, [operator], [right]):
                relation = _RELATIONS[type(operator)]
                return self._number(self.compare(relation, self.value(left), self.value(right)))
            case ast.BoolOp(operator, [first, *others]):
                rest = ast.BoolOp(operator, others) if others[1:] else others[0]
                rest = ast.IfExp(rest, ast.Constant(1), ast.Constant(0))
                if isinstance(operator, ast.And):
                    return self._either(first, rest, ast.Constant(0))
                return self._either(first, ast.Constant(1), rest)
            case ast.IfExp(test, body, orelse):
                return self._either(test, body, orelse)
            case ast.Call(ast.Name(name), arguments, []):
                return self._function(name, [self.value(each) for each in arguments])
        raise TypeError(f"the kernel cannot use {ast.unparse(node)}")

    def slot(self, node: ast.expr) -> Value:
        """The address of a variable or a field."""
        if isinstance(node, ast.Name):
            return self.variables[node.id]
        assert isinstance(node, ast.Attribute)
        owner = self.value(node.value)
        fields: list[Any] = [*Changing._fields_, *owner.kind._fields_]
        held = dict(fields)[node.attr]
        kind = {ctypes.c_int64: int, ctypes.c_double: float}.get(held, held._type_)
        offset = INT(getattr(owner.kind, node.attr).offset)
        address = self.builder.gep(owner.code, [offset], inbounds=True)
        return Value(self.builder.bitcast(address, llvm_type(kind).as_pointer()), kind)

    def convert(self, value: Value, kind: Any) -> Any:
        if (value.kind, kind) == (int, float):
            return self.builder.sitofp(value.code, FLOAT)
        if value.kind is not kind:
            raise TypeError(f"the kernel has {value.kind} where it needs {kind}")
        return value.code

    def truth(self, node: ast.expr) -> Any:
        return self.compare("!=", self.value(node), constant(0))

    def compare(self, relation: str, left: Value, right: Value) -> Any:
        if left.kind is right.kind is int:
            return self.builder.icmp_signed(relation, left.code, right.code)
        emit = self.builder.fcmp_unordered if relation == "!=" else self.builder.fcmp_ordered
        return emit(relation, self.convert(left, float), self.convert(right, float))

    def arithmetic(self, operator: ast.operator, left: Value, right: Value) -> Value:
        whole, real = _ARITHMETIC[type(operator)]
        kind = int if whole and left.kind is right.kind is int else float
        emit = getattr(self.builder, whole if kind is int else real)
        return Value(emit(self.convert(left, kind), self.convert(right, kind)), kind)

    def _number(self, truth: Any) -> Value:
        return Value(self.builder.zext(truth, INT), int)

    def _either(self, test: ast.expr, *sides: ast.expr) -> Value:
        builder, condition = self.builder, self.truth(test)
        *starts, after = (builder.append_basic_block() for _ in range(3))
        builder.cbranch(condition, *starts)
        ends = []
        for start, side in zip(starts, sides, strict=True):
            builder.position_at_end(start)
            ends.append((self.value(side), builder.block))
        kind = float if ends[1][0].kind is float else ends[0][0].kind
        builder.position_at_end(after)
        joined = builder.phi(llvm_type(kind))
        for value, block in ends:
            with builder.goto_block(block):
                joined.add_incoming(self.convert(value, kind), block)
                builder.branch(after)
        return Value(joined, kind)

    def _function(self, name: str, values: list[Value]) -> Value:
        builder, first = self.builder, values[0]
        match name:
            case "min" | "max":
                _, second = values
                kind = int if first.kind is second.kind is int else float
                takes_second = self.compare("<" if name == "min" else ">", second, first)
                sides = (self.convert(each, kind) for each in (second, first))
                return Value(builder.select(takes_second, *sides), kind)
            case "abs" | "sqrt" | "exp" | "log":
                known = "fabs" if name == "abs" else name
                function = builder.module.declare_intrinsic(f"llvm.{known}", [FLOAT])
                return Value(builder.call(function, [self.convert(first, float)]), float)
            case "int":
                return Value(builder.fptosi(self.convert(first, float), INT), int)
            case "addressof":
                return Value(builder.ptrtoint(first.code, INT), int)
            case "sizeof":
                return constant(ctypes.sizeof(first.kind))
            case "memmove":  # no two ranges overlap
                ends = [builder.inttoptr(each.code, ADDRESS) for each in values[:2]]
                copy = builder.module.declare_intrinsic("llvm.memcpy", [ADDRESS, ADDRESS, INT])
                return Value(builder.call(copy, [*ends, values[2].code, ir.IntType(1)(0)]), None)
        return self._call(builder, self._names[name], values)
