//! Drives the server over standard input and output, as an editor does.

use lsp_server::Message;
use serde_json::{Value, from_value, json, to_value};
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

const URI: &str = "file:///program.txt";

struct Editor {
    server: Child,
    output: BufReader<ChildStdout>,
}

impl Editor {
    fn send(&mut self, message: Value) {
        from_value::<Message>(message).unwrap().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn exchange(&mut self, message: Value) -> Value {
        self.send(message);
        to_value(Message::read(&mut self.output).unwrap().unwrap()).unwrap()
    }

    fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": URI });
        self.exchange(json!({ "id": 1, "method": method, "params": params }))
    }

    /// Returns the diagnostics.
    fn change(&mut self, text: &str) -> Value {
        let params = json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [{ "text": text }] });
        self.exchange(json!({ "method": "textDocument/didChange", "params": params }))["params"]["diagnostics"].take()
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn a_session_gives_every_feature_in_utf16_positions() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_interpreter-language-server"));
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let output = BufReader::new(server.stdout.take().unwrap());
    let mut editor = Editor { server, output };
    editor.exchange(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
    editor.send(json!({ "method": "initialized", "params": {} }));
    let document = json!({ "uri": URI, "languageId": "text", "version": 1, "text": "print 1;" });
    let opened = editor.exchange(
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
    );
    assert_eq!(opened["params"]["diagnostics"], json!([]));

    // The emoji is four bytes, and two code units.
    let diagnostics = editor.change("let total = 1;\r\nprint \"😀\" + (total;\r\n");
    assert_eq!(diagnostics[0]["range"], range(1, 19, 20));
    assert_eq!(diagnostics[0]["relatedInformation"][0]["location"]["range"], range(1, 13, 14));
    let fixes = editor.ask(
        "textDocument/codeAction",
        json!({ "range": range(1, 0, 0), "context": { "diagnostics": [] } }),
    );
    assert_eq!(
        fixes["result"][0]["edit"]["changes"][URI],
        json!([{ "range": range(1, 19, 19), "newText": ")" }])
    );

    editor.change("let total = ;\nif \"😀\" { } el");
    let items = editor
        .ask("textDocument/completion", json!({ "position": { "line": 1, "character": 14 } }));
    let labels = items["result"].as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap());
    assert_eq!(
        Vec::from_iter(std::collections::BTreeSet::from_iter(labels)),
        ["else", "if", "let", "print", "total", "while"]
    );
    assert_eq!(items["result"][0]["textEdit"]["range"], range(1, 12, 14));

    editor.change("/* 😀\n*/ print ? 12");
    let tokens = editor.ask("textDocument/semanticTokens/full", json!({}));
    let expected = [[0, 0, 5, 4, 0], [1, 0, 2, 4, 0], [0, 3, 5, 0, 0], [0, 8, 2, 2, 0]];
    assert_eq!(tokens["result"]["data"], json!(expected.concat()));

    assert_eq!(editor.ask("textDocument/hover", json!({}))["error"]["code"], -32601);
    editor.exchange(json!({ "id": 2, "method": "shutdown" }));
    editor.send(json!({ "method": "exit" }));
    assert!(editor.server.wait().unwrap().success());
}
