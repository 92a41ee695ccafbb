"""What the web port refuses and survives. No browser is needed."""

import contextlib
import json
import re
from urllib.parse import urlsplit

import pytest
from sockets import Raw, request
from web_socket import BINARY, CLOSE, PING, PONG, TEXT, UPGRADE, WebSocket, fetch, frame

import draig

NO_STATUS, PROTOCOL_ERROR, UNSUPPORTED_DATA, INVALID_TEXT, TOO_BIG = 0, 1002, 1003, 1007, 1009


def test_there_is_no_port_until_one_is_wanted(bare):
    assert bare.web_url is None and "web_port" not in bare.call("machine.status")
    url = urlsplit(bare.call("server.web")["web_url"])
    assert url.hostname == "127.0.0.1" and re.fullmatch("[0-9a-f]{32}", url.fragment)
    status = bare.call("machine.status")
    assert status["web_port"] == url.port and url.fragment not in json.dumps(status)


def test_each_daemon_has_its_own_token(start):
    first, second = (start("--machine", "bare", "--web-port", 0) for _ in range(2))
    assert urlsplit(first.web_url).fragment != urlsplit(second.web_url).fragment


def test_a_port_that_is_in_use_is_named(bare, start):
    with pytest.raises(draig.StartError, match=f"--web-port: cannot listen on port {bare.port}"):
        start("--web-port", bare.port)


def test_every_file_of_the_page_is_served(bare, source):
    folder = source / "client" / "web"
    for path in (path for path in folder.rglob("[!.]*") if path.is_file()):
        response = fetch(bare, f"/{path.relative_to(folder)}?query")
        assert (response.status, response.body) == (200, path.read_bytes())
        assert response.headers["Content-Type"] != "application/octet-stream"


def test_the_page_has_a_strict_policy(bare):
    response = fetch(bare)
    policy = response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy and "*" not in policy
    assert response.headers["X-Content-Type-Options"] == "nosniff"
    assert response.token.encode() not in response.body
    head = fetch(bare, method="HEAD")
    assert (head.headers, head.body) == (response.headers, b"")


def test_no_host_file_is_served(bare, tmp_path):
    (tmp_path / "secret.js").write_text("secret")
    for path in ("/secret.js", "/../secret.js", "/%2e%2e/secret.js", f"/{tmp_path}/secret.js"):
        assert fetch(bare, path).status == 404


@pytest.mark.parametrize(
    "host",
    [None, "", "example.test", "localhost.example.test", "127.0.0.1.example.test:80", "192.0.2.1"]
    + ["[::1%example.test]", "localhost:80@example.test", "0.0.0.0", "x" * 5000],
    ids=lambda host: str(host)[:30],
)
def test_a_foreign_host_is_refused(bare, host):
    assert fetch(bare, Host=host).status == 403
    assert fetch(bare, "/rpc", Host=host, **UPGRADE).status == 403


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8000", "127.0.0.1:8000", "[::1]:8000"])
def test_a_tunnel_may_change_the_port(bare, host):
    assert fetch(bare, "/rpc", Host=host, Origin=f"http://{host}", **UPGRADE).status == 101


@pytest.mark.parametrize(
    "origin",
    ["null", "", "http://example.test", "http://localhost:81", "https://localhost:80"]
    + ["http://localhost:80.example.test", "file://"],
)
def test_a_foreign_origin_is_refused(bare, origin):
    for path, headers in ("/", {}), ("/rpc", UPGRADE):
        assert fetch(bare, path, Host="localhost:80", Origin=origin, **headers).status == 403


@pytest.mark.parametrize(
    "text, status",
    [
        ("nonsense\r\n\r\n", 400),
        ("GET / HTTP/1.1\r\nHost: localhost\r\nHost: example.test\r\n\r\n", 400),
        ("GET / HTTP/1.1\r\nHost: localhost\0\r\n\r\n", 400),
        ("GET / HTTP/1.1\r\nHost: localhost\r\n Origin: folded\r\n\r\n", 400),
        ("GET /rpc HTTP/1.1\r\nHost: localhost\r\n\r\n", 400),
        ('POST /rpc HTTP/1.1\r\nHost: localhost\r\n\r\n{"method":"server.shutdown"}\n', 501),
        ("GET / HTTP/1.1\r\nCookie: " + "x" * 100_000, 431),
    ],
    ids=range(7),
)
def test_a_malformed_request_is_refused(bare, text, status):
    with Raw(urlsplit(bare.call("server.web")["web_url"]).port) as connection:
        connection.write(text)
        assert connection.rest().startswith(b"HTTP/1.1 %d " % status)
    assert fetch(bare).status == 200


def test_the_handshake_is_that_of_the_rfc(bare):
    accept = fetch(bare, "/rpc", **UPGRADE).headers["Sec-WebSocket-Accept"]
    assert accept == "s3pPLMBiTxaQ9kYGzzhZRbK+xOo="


def test_nothing_is_served_or_sent_without_the_token(bare):
    with WebSocket(bare, authenticates=False) as stranger:
        bare.call("exec.step")
        stranger.write(frame(TEXT, json.dumps(request("server.web"))))
        assert "server.auth" in json.loads(stranger.read_frame()[1])["error"]["message"]


@pytest.mark.parametrize("guess", ["", "0" * 32])
def test_a_wrong_token_ends_the_connection(bare, guess):
    with WebSocket(bare, authenticates=False) as stranger:
        assert "wrong" in stranger.ask("server.auth", token=guess)["error"]["message"]
        assert stranger.rest() == b""


def test_the_token_file_and_the_page_have_separate_tokens(start, tmp_path):
    (tmp_path / "token").write_text("sesame\n")
    machine = start("--machine", "bare", "--token-file", "token")
    with WebSocket(machine, authenticates=False) as page:
        assert "error" in page.ask("server.auth", token="sesame")
    with pytest.raises(draig.Error, match="wrong"):
        draig.connect(machine.address, token=page.token)


@pytest.mark.parametrize(
    "frames, status",
    [
        (frame(TEXT, "{}", mask=b""), PROTOCOL_ERROR),
        (frame(3, "{}"), PROTOCOL_ERROR),
        (frame(0x40 | TEXT, "{}"), PROTOCOL_ERROR),
        (frame(0, "{}"), PROTOCOL_ERROR),
        (frame(TEXT, "{", is_final=False) + frame(TEXT, "}"), PROTOCOL_ERROR),
        (frame(PING, "x" * 200), NO_STATUS),
        (frame(PING, is_final=False), NO_STATUS),
        (frame(TEXT, length=1 << 63), NO_STATUS),
        (frame(TEXT, length=1 << 40), TOO_BIG),
        (frame(TEXT, b"\xff\xfe"), INVALID_TEXT),
        (frame(BINARY, "{}"), UNSUPPORTED_DATA),
        (frame(CLOSE, b"\x03\xe8"), 1000),
    ],
    ids=range(12),
)
def test_a_malformed_frame_ends_only_its_connection(bare, frames, status):
    with WebSocket(bare) as page, WebSocket(bare) as other:
        page.write(frames + frame(TEXT, json.dumps(request("exec.step"))))
        assert page.close_status() == status
        assert other.call("machine.status")["cycles"] == 0


@pytest.mark.parametrize("has_token, limit", [(False, 4096), (True, 16 << 20)])
@pytest.mark.parametrize("fragments", [1, 64])
def test_a_message_has_a_limit(bare, has_token, limit, fragments):
    def message(size):
        text, part = json.dumps(request("server.ping")).ljust(size), size // fragments
        parts = [text[i * part:(i + 1) * part] for i in range(fragments)]
        frames = [frame(0 if i else TEXT, each, is_final=False) for i, each in enumerate(parts)]
        return b"".join(frames) + frame(0, text[fragments * part:])

    with WebSocket(bare, authenticates=has_token) as page:
        page.write(message(limit))
        assert page.reply()["id"] == 1
        page.write(message(limit + 1))
        assert page.close_status() == TOO_BIG


def test_fragments_pings_masks_and_batches(bare):
    batch = json.dumps([request("server.ping", 1), request("exec.step", 2)])
    frames = frame(TEXT, batch[:9], is_final=False, mask=b"mask") + frame(PING, "hello")
    with WebSocket(bare) as page:
        for byte in frames + frame(0, batch[9:], mask=b"\1\2\3\4"):
            page.write(bytes([byte]))
        assert page.read_frame() == (PONG, b"hello")
        assert [reply["id"] for reply in page.reply()] == [1, 2]
        page.write(frame(TEXT, "{not json") + frame(TEXT, ""))
        assert [page.reply()["error"]["code"] for _ in range(2)] == [-32700, -32700]


def test_replies_are_valid_utf_8(bare):
    """A browser closes the WebSocket if one is not. The message cuts this name within a letter."""
    with WebSocket(bare) as page:
        assert "unknown method" in page.ask("x" + "é" * 100)["error"]["message"]


def test_requests_that_follow_the_token_at_once_are_served_in_order(bare):
    with WebSocket(bare, authenticates=False) as page:
        requests = [
            request("server.auth", 1, token=page.token),
            request("memory.write", 2, address=0, data="AB" * 30000),
            request("memory.read", 3, address=29999),
        ]
        page.write(b"".join(frame(TEXT, json.dumps(each)) for each in requests))
        assert [page.reply() for _ in requests][-1]["result"]["data"].upper() == "AB"


@pytest.mark.parametrize("window", [{}, {"window": 6}])
def test_a_hundred_tabs_that_do_not_read_hold_nothing_back(start, source, window):
    machine = start("--machine", "coco3", source / "tests/bench/animation.asm")
    with contextlib.ExitStack() as stack:
        for _ in range(100):
            tab = stack.enter_context(WebSocket(machine))
            tab.call("sound.watch")
            tab.call("screen.watch", binary=True, **window)
        assert machine.call("exec.run", seconds=20)["reason"] == "limit"
        with WebSocket(machine) as reader:
            reader.call("screen.watch", binary=True)
            assert reader.take_binaries()


def test_strangers_cannot_crowd_out_the_page(bare):
    with contextlib.ExitStack() as stack:
        page = stack.enter_context(WebSocket(bare))
        for _ in range(300):
            stack.enter_context(WebSocket(bare, authenticates=False))
        assert page.call("server.ping") == {} and fetch(bare).status == 200
