"""Keep other web sites away from the server, and the page away from them."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' blob:; media-src blob:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",  # so that the browser keeps no score on disk either
}


def guarded(app: ASGIApp, port: int) -> ASGIApp:
    """Refuse a request with a foreign Host or Origin, and give every reply the security headers.

    A foreign Host is what another site sends after pointing its own name at this computer.
    """
    names = ("127.0.0.1", "localhost")
    hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        host = ",".join(headers.getlist("host")).lower()
        is_own = host in hosts and all(o == f"http://{host}" for o in headers.getlist("origin"))
        refusal = PlainTextResponse(f"Open the page at http://127.0.0.1:{port}/", 403)
        await (app if is_own else refusal)(scope, receive, send_with_headers)

    return guard
