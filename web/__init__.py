"""The site."""

from starlette.convertors import PathConvertor, register_url_convertor


class _AnyPath(PathConvertor):
    """Starlette's own stops at a line break, and an earlier release stored keys that hold one."""

    regex = "(?s:.*)"


register_url_convertor("path", _AnyPath())
