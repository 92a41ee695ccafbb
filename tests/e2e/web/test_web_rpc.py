"""rpc.js, in a real browser."""

CONNECT = "const rpc = await (await import('/rpc.js')).connect();"


def test_the_ready_line_gives_the_page(start, open_page):
    machine = start("--web-port", 0)
    page = open_page(machine.web_url)
    assert page.find("canvas#screen").is_displayed()
    assert machine.call("server.web") == {"web_url": machine.web_url}


def test_calls_events_and_errors(bare, open_page):
    cycles, event, error = open_page(bare).js(
        CONNECT
        + """const stopped = new Promise((resolve) => rpc.on("stopped", resolve));
        const stop = await rpc.call("exec.step");
        const error = await rpc.call("no.such").catch((e) => [e.code, e.message]);
        return [stop.cycles, await stopped, error];"""
    )
    assert cycles == event["cycles"] == bare.call("machine.status")["cycles"] > 0
    assert error[0] == -32601 and "no.such" in error[1]


def test_a_missing_or_wrong_token_is_explained(bare, open_page):
    address = bare.call("server.web")["web_url"].partition("#")[0]
    for fragment, words in ("", "has no token"), ("#1234", "is not the daemon's"):
        page = open_page(address + fragment)
        assert words in page.js(f"try {{ {CONNECT} }} catch (error) {{ return error.message; }}")
