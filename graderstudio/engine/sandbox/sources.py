"""Checks on Python source, by reading it and never by running it."""

import ast
from collections.abc import Iterator, Sequence

from graderstudio.common.wording import count, listing
from graderstudio.engine.sandbox.limits import SOURCE_BYTES, size


def size_problem(source: str) -> str:
    """Return "" if the source is short enough, or else the rest of a sentence about “The code”."""
    if len(source.encode(errors="replace")) < SOURCE_BYTES:
        return ""
    return f"is too long: it must be under {size(SOURCE_BYTES)}."


def find_function(source: str, name: str, parameters: Sequence[str]) -> ast.FunctionDef:
    """Return the top-level function that will be called. Raise ValueError in plain words."""
    kinds = (ast.FunctionDef, ast.AsyncFunctionDef)
    found = [node for node in _parse(source).body if isinstance(node, kinds) and node.name == name]
    heading = f"def {name}({', '.join(parameters)}):"
    if not found:
        raise ValueError(f"The code needs a function that starts, with no indent, “{heading}”.")
    function = found[-1]  # The last definition is the one that Python keeps.
    if isinstance(function, ast.AsyncFunctionDef):
        raise ValueError(f"Line {function.lineno}: {name} can't be async. Write “{heading}”.")
    if not _accepts(function.args, len(parameters)):
        wanted = f"{count(len(parameters), 'argument')}, {listing(parameters)}"
        raise ValueError(f"Line {function.lineno}: {name} must take {wanted}. Write “{heading}”.")
    return function


def required_keys(function: ast.FunctionDef) -> list[list[str]]:
    """Return, for each parameter, the keys that the function always reads as `name["key"]`.

    A key is left out if the function allows for its absence, as with `in` or `.get()`.
    """
    nodes = list(_unguarded(function))
    parameters = [*function.args.posonlyargs, *function.args.args]
    return [_required_keys(parameter.arg, nodes) for parameter in parameters]


def _unguarded(function: ast.FunctionDef) -> Iterator[ast.AST]:
    """Yield the function's nodes that are outside any `try`, loop or branch."""
    nodes: list[ast.AST] = list(function.body)
    for node in nodes:
        yield node
        if isinstance(node, ast.If | ast.IfExp):
            nodes.append(node.test)
        elif isinstance(node, ast.BoolOp):
            nodes.append(node.values[0])
        elif not hasattr(node, "body"):
            nodes.extend(ast.iter_child_nodes(node))


def _required_keys(name: str, nodes: list[ast.AST]) -> list[str]:
    read = []
    optional = set()
    for node in nodes:
        match node:
            case ast.Subscript(ast.Name(variable), ast.Constant(str(key)), ast.Load()):
                if variable == name:
                    read.append(key)
            case (
                ast.Subscript(_, ast.Constant(key), ast.Store())
                | ast.Compare(ast.Constant(key), [ast.In() | ast.NotIn()])
                | ast.Call(ast.Attribute(_, "get" | "setdefault"), [ast.Constant(key), *_])
            ):
                # The key is assigned, tested with `in`, or read with a default.
                optional.add(key)
            case ast.Name(variable, ast.Store()) if variable == name:
                return []  # The parameter is reassigned, so its keys may be another value's.
    return [key for key in dict.fromkeys(read) if key not in optional]


def _parse(source: str) -> ast.Module:
    if problem := size_problem(source):
        raise ValueError(f"The code {problem}")
    try:
        # Some mistakes, such as a `return` outside a function, show only on compiling.
        compile(source, "<code>", "exec", dont_inherit=True)
        return ast.parse(source)
    except SyntaxError as error:
        place = f"Line {error.lineno}" if error.lineno else "The code"
        raise ValueError(f"{place} isn't valid Python: {error.msg}.") from None
    except (RecursionError, MemoryError):
        raise ValueError("The code nests too deeply for Python to read.") from None
    except ValueError:
        raise ValueError("The code holds a character that Python can't read.") from None


def _accepts(arguments: ast.arguments, number: int) -> bool:
    """Whether a function with these parameters can be called with `number` positional arguments."""
    positional = len(arguments.posonlyargs) + len(arguments.args)
    has_room = positional >= number or arguments.vararg is not None
    required = positional - len(arguments.defaults)
    needs_a_keyword = None in arguments.kw_defaults
    return has_room and required <= number and not needs_a_keyword
