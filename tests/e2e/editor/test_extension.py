"""The parts of the VS Code extension that need no VS Code, run in Node against the real daemon."""

import json
import random
import re
import shutil

import pytest


@pytest.fixture
def extension(source):
    return source / "client" / "vscode"


@pytest.fixture
def js(run, extension):
    """js(module, body, data) runs an async function that sees a module's exports and `data`."""
    if not shutil.which("node"):
        pytest.skip("needs node")

    def run_js(module, body, data=None):
        script = f"""
            const load = (name) => require({json.dumps(str(extension))} + "/" + name);
            const data = JSON.parse(require("fs").readFileSync(0, "utf8"));
            const set = load("tools/instruction_set").readInstructionSet();
            Object.assign(globalThis, load("{module}"));
            (async () => {{ {body} }})().then((result) => console.log(JSON.stringify(result)));
        """
        done = run("node", "-e", script, input=json.dumps(data))
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run_js


def test_the_package_has_every_file_that_it_names(js, run, extension, tmp_path):
    assert run("node", extension / "tools/generate.js", tmp_path / "generated").returncode == 0
    manifest = json.loads((extension / "package.json").read_text())
    scripts = "".join(path.read_text() for path in extension.glob("[elv]*/*.js"))
    scripts += (extension / "extension.js").read_text() + json.dumps(manifest)
    names = set(re.findall(r'"((?:generated|language|webview)/[\w/]+\.\w+)"', scripts))
    assert len(names) >= 6
    for name in names:
        assert (tmp_path / name).exists() or (extension / name).exists(), name
    for path in (tmp_path / "generated/machine").glob("*.js"):
        assert not re.search(r'^import .*"\.\./', path.read_text(), re.MULTILINE), path


def test_it_leaves_shared_file_extensions_alone_and_debugs_either_language(extension):
    contributes = json.loads((extension / "package.json").read_text())["contributes"]
    assert not {".asm", ".s"} & set(contributes["languages"][0]["extensions"])
    assert {"asm6809", "asm6x09"} <= set(contributes["debuggers"][0]["languages"])
    assert {"asm6809", "asm6x09"} <= {row["language"] for row in contributes["breakpoints"]}


def test_each_snippet_uses_only_known_settings(extension):
    (debugger,) = json.loads((extension / "package.json").read_text())["contributes"]["debuggers"]
    assert len(debugger["configurationSnippets"]) >= 4
    for body in (snippet["body"] for snippet in debugger["configurationSnippets"]):
        known = debugger["configurationAttributes"][body["request"]]["properties"]
        assert set(body) <= {"type", "request", "name", *known}


def test_the_program_is_found_or_the_setting_is_named(js, build):
    body = """return data.map(([setting, path]) => {
        try { return findProgram(setting, path); } catch (error) { return error.message; } })"""
    program = str(build / "draig")
    found = [["draig", f"/nowhere:{build}"], ["", str(build)], [program, ""], [str(build), ""]]
    assert js("debug/find_program", body, found) == [program] * 4
    for message in js("debug/find_program", body, [["draig", "/nowhere"], ["/no/draig", ""]]):
        assert "Set draig.path" in message


def test_a_configuration_gets_whole_paths_and_a_launch_stops_on_exit(js, build):
    body = """let provider;
        const debug = {
            registerDebugConfigurationProvider: (type, given) => (provider = given),
            registerDebugAdapterDescriptorFactory() {},
        };
        const workspace = { getConfiguration: () => ({ get: () => data.draig }) };
        const { _load } = require("module");
        require("module")._load = (name, ...rest) =>
            name === "vscode" ? { debug, workspace } : _load(name, ...rest);
        load("debug/launching").registerLaunching();
        const folder = { uri: { fsPath: "/project" } };
        return data.configurations
            .map((each) => provider.resolveDebugConfiguration(folder, each))
            .map((each) => provider.resolveDebugConfigurationWithSubstitutedVariables(folder, each))
            .map(({ stopOnExit, cwd, tokenFile }) => [stopOnExit, cwd, tokenFile])"""
    launch = {"request": "launch", "stopOnExit": False, "cwd": "game"}
    configurations = [{}, launch, {"request": "attach", "tokenFile": "token"}]
    data = {"draig": str(build / "draig"), "configurations": configurations}
    assert js("debug/find_program", body, data) == [
        [True, "/project", None],
        [False, "/project/game", None],
        [False, "/project", "/project/token"],
    ]


def test_a_saved_source_is_checked_without_touching_its_disks(js, build, program):
    typo = program("typo.asm")
    launch = [str(build / "draig"), {"program": str(typo), "disks": ["missing.dsk"]}]
    problems = js("debug/check_source", "return checkSource(...data)", launch)
    assert [(each["source"]["path"], each["line"]) for each in problems] == [
        (str(typo), 3), (str(typo), 4)
    ]
    typo.write_text(" org $4000\n bra *\n")
    assert js("debug/check_source", "return checkSource(...data)", launch) == []


@pytest.mark.parametrize(
    "line, name",
    [
        ("        bne     lo|op@", "loop@"),
        ("loop|@   inca", "loop@"),
        ("        lda     my.c|ount+1,u", "my.count"),
        ("        os9     F|$Exit", "F$Exit"),
        ("  done: bra     1|$", "1$"),
        ("        leax    -1,|y", "y"),
        ("        l|da     count", None),
        ("        lda     #$|FF", None),
        ("        lda     #'|a", None),
        ("        lda     count   the c|ount", None),
        ("* a c|omment", None),
    ],
)
def test_a_hover_evaluates_the_whole_name(js, line, name):
    place = [line.replace("|", ""), line.index("|")]
    assert js("language/line", "return nameAt(...data)?.text ?? null", place) == name


@pytest.mark.parametrize(
    "line, parts",
    [
        ("start lda #1 load it", "entity:start keyword.other:lda :#1 comment:load it"),
        ("      INCA  x,y", "keyword.other:INCA comment:x,y"),
        ("inca", "entity:inca"),
        ("inca  nop", "entity:inca keyword.other:nop"),
        ("  a:  cmpa #'; ; quoted", "entity:a: keyword.other:cmpa :#'; comment:; quoted"),
        ("00100 go rts", "entity:go keyword.other:rts"),
        ("  fcc /a ;b/,13 end", "keyword.control:fcc string:/a ;b/,13 comment:end"),
        ("n=5", "entity:n keyword.control:= :5"),
        ("  lsld", "keyword.other:lsld"),
        ("  break stop here", "keyword.other:break comment:stop here"),
        ("  ldax 1", "keyword.control:ldax :1"),
        ("* lda #1", "comment:* lda #1"),
        ("   ; lda #1", "comment:; lda #1"),
    ],
)
def test_the_grammar_splits_a_line_as_the_assembler_does(js, line, parts):
    body = r"""
        for (const rule of makeGrammar(set).patterns) {
            const match = new RegExp(rule.match.replace("(?i)", ""), "i").exec(data);
            if (match) {
                return Object.entries(rule.captures ?? { 0: rule })
                    .filter(([group]) => match[group]?.trim())
                    .map(([group, { name = "" }]) =>
                        `${/^(keyword\.)?\w*/.exec(name)[0]}:${match[group].trim()}`);
            }
        }"""
    assert " ".join(js("tools/grammar", body, line)) == parts


INDEXED = """,x ,y+ ,u++ ,-s ,--x a,x b,y d,u e,x f,x w,x 5,x -100,y $1000,u <5,x >5,x 0,x [,x]
    [5,x] [$1000,y] [d,u] [,x++] [$3000] <2,pc >2,pc [>2,pc] ,w 5,w ,w++ ,--w [,w] [5,w]""".split()
OPERANDS = {
    "INHERENT": [""], "IMMEDIATE": ["#1"], "DIRECT": ["<$10"], "EXTENDED": [">$3000"],
    "INDEXED": INDEXED, "RELATIVE": ["$4010"], "PAIR": ["x,y"], "LIST": ["a", "d,x", "a,d,dp,y"],
    "BIT": ["a,1,2,<$10"], "BLOCK": [],
}
VARYING = "rti", "divd", "divq", "muld", "lb", "0,x"


def sample_lines(instructions):
    for name, instruction in instructions.items():
        for mode in (re.sub(r"\d", "", opcode["mode"]) for opcode in instruction["opcodes"]):
            operands = OPERANDS[mode.removeprefix("MASK_")]
            has_all_forms = name in ("lda", "leax", "aim")
            for operand in operands if has_all_forms or mode == "LIST" else operands[:1]:
                if name not in ("sync", "cwai"):
                    yield f"{name} {'#1,' * mode.startswith('MASK')}{operand}"


@pytest.mark.parametrize("native", [0, 1])
def test_the_help_gives_the_cycles_and_flags_of_the_emulator(js, start, native):
    lines = list(sample_lines(js("language/cycles", "return set.instructions")))
    body = """return data.map((line) => [lineCycles(set, " " + line),
        load("language/descriptions").describe(findInstruction(set, line.split(" ")[0])).flags])"""
    machine = start("--machine", "bare", "--cpu", "6309")
    choices = random.Random(6809)
    for line, (spans, flags) in zip(lines, js("language/cycles", body, lines), strict=True):
        machine.call("code.assemble", address=0x4000, instruction=line)
        least, most = spans[native]["least"], spans[native]["most"]
        assert least == most or any(word in line for word in VARYING), line
        for cc in 0x50, 0x7F:
            # A division takes fewer cycles if it overflows, which these values avoid.
            is_division = line.startswith("div")
            machine.call("memory.write", address=0x3000, data="7070")
            machine.call("memory.write", address=0x10, data="7070")
            d, w = (0, 1) if is_division else (choices.randrange(65536), 0x3000)
            machine.call("cpu.set", pc=0x4000, cc=cc, md=native, d=d, w=w, dp=0, s=0x7000, u=0x6000,
                         x=0x3000, y=0x3000)
            before = machine.call("machine.status")["cycles"]
            assert least <= machine.call("exec.step")["cycles"] - before <= most, line
            changed = machine.call("cpu.get")["cc"] ^ cc
            assert {f for i, f in enumerate("CVZNIHFE") if changed >> i & 1} <= set(flags), line


def test_a_hover_has_a_table_of_modes(js):
    text = js("language/help", "return instructionHelp(set.instructions.lsl)")
    assert "**ASL**: Shifts the byte in memory left." in text
    assert "| indexed | $68 | 6+ | 6+ |" in text


def outline(nodes):
    return {node["label"]: outline(node.get("children", [])) for node in nodes}


def read_tree(js, machine, **endpoint):
    body = """const connection = new (load("debug/connection").Connection)(data);
        const nodes = await readOs9Nodes(connection.call.bind(connection)).catch((e) => e.message);
        connection.close();
        return nodes"""
    return js("views/os9_nodes", body, {"host": "127.0.0.1", "port": machine.port, **endpoint})


def test_the_os9_tree_of_the_built_in_system(js, builtin):
    nodes = read_tree(js, builtin)
    tree = outline(nodes)
    assert tree["Processes"] == {"1 System": {"2 Start": {"3 Ticker": {}, "4 Shell": {}}}}
    assert "$0000" in tree["Memory maps"]["4 Shell"] and "/Term" in tree["Devices"]
    modules = next(node for node in nodes if node["id"] == "modules")["children"]
    assert {"Shell", "Term"} & {node.get("module") for node in modules} == {"Shell"}


@pytest.mark.parametrize("disk, has_maps", [("nos9-l2-6809.dsk", True), ("os9-l1-d64.dsk", False)])
def test_the_os9_tree_of_a_real_system(js, boot, disk, has_maps):
    nodes = read_tree(js, boot(disk))
    ids = re.findall(r'"id": "(.*?)"', json.dumps(nodes))
    assert len(ids) == len(set(ids)) and "undefined" not in json.dumps(nodes)
    assert "Shell" in outline(nodes)["Modules"] and ("Memory maps" in outline(nodes)) == has_maps


def test_the_views_give_the_token_that_the_adapter_has(js, start, editor, tmp_path):
    (tmp_path / "token").write_text("0123456789abcdef0123\n", encoding="utf-16")
    machine = start("--token-file", "token", "--gdb-port", "off", token="0123456789abcdef0123")
    editor.begin("attach", connect=machine.boot().address, tokenFile="token")
    assert "Processes" in outline(read_tree(js, machine, **editor.ask("draig.connection")))
    assert "token" in read_tree(js, machine)
