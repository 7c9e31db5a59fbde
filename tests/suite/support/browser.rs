//! This module drives a page in headless Chromium over its debugging pipe, with real pointer and
//! key events.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use super::Folder;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                     --disable-background-networking --disable-component-update \
                     --window-size=1366,768 --remote-debugging-pipe";

pub struct Browser {
    chromium: Child,
    answers: BufReader<ChildStdout>,
    session: Option<String>,
    last_id: u64,
    /// These are all the events that the page has sent.
    events: Vec<Value>,
    address: String,
    _profile: Folder,
}

impl Browser {
    pub fn open(folder: &Folder, page: &str) -> Self {
        // SAFETY: `geteuid` has no preconditions.
        let is_root = unsafe { libc::geteuid() } == 0;
        let sandbox = if is_root { "--no-sandbox" } else { "" };
        // Chromium reads its commands from descriptor 3, and answers on descriptor 4.
        let script = format!(
            "HOME=$PWD exec timeout 300 chromium {FLAGS} {sandbox} --user-data-dir=profile \
             3<&0 4>&1 < /dev/null > /dev/null 2>&1"
        );
        let profile = Folder::without_time_limit();
        let mut command = profile.command(&script);
        let mut chromium = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut browser = Self {
            answers: BufReader::new(chromium.stdout.take().unwrap()),
            chromium,
            session: None,
            last_id: 0,
            events: Vec::new(),
            address: format!("file://{}", folder.path(page).display()),
            _profile: profile,
        };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let target = json!({ "targetId": target["targetId"], "flatten": true });
        let session = browser.call("Target.attachToTarget", target);
        browser.session = session["sessionId"].as_str().map(String::from);
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.events.clear();
        browser.call("Page.navigate", json!({ "url": browser.address }));
        while !browser.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            let event = browser.receive();
            browser.events.push(event);
        }
        browser
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.answers.read_until(0, &mut message).unwrap();
        assert_eq!(message.pop(), Some(0), "Chromium has ended");
        serde_json::from_slice(&message).unwrap()
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.last_id += 1;
        let mut command = json!({ "id": self.last_id, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            command["sessionId"] = json!(session);
        }
        self.chromium.stdin.as_mut().unwrap().write_all(format!("{command}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// Waits until the page has been drawn, and returns the value of a JavaScript expression.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let drawn = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))";
        let expression = format!("{drawn}.then(() => {expression})");
        let request =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// Returns the text of each element that the selector finds.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        serde_json::from_value(self.evaluate(&format!("{all}.map((each) => each.textContent)")))
            .unwrap()
    }

    /// Moves the pointer to the first element that the selector finds and that contains `text`.
    pub fn point_at(&mut self, selector: &str, text: &str) -> [f64; 2] {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let found = format!("{all}.find((each) => each.textContent.includes({}))", json!(text));
        self.evaluate(&format!(
            "{found}.scrollIntoView({{ block: 'nearest', inline: 'nearest' }})"
        ));
        let frame = self.evaluate(&format!("{found}.getBoundingClientRect().toJSON()"));
        let [x, y] = ["x", "y"].map(|axis| frame[axis].as_f64().unwrap() + 8.0);
        self.call("Input.dispatchMouseEvent", json!({ "type": "mouseMoved", "x": x, "y": y }));
        [x, y]
    }

    /// Moves the pointer to the character at `offset` in the text of the first element that the
    /// selector finds.
    pub fn point_at_character(&mut self, selector: &str, offset: usize) {
        let frame = self.evaluate(&format!(
            "{{ const texts = document.createTreeWalker(document.querySelector({}), NodeFilter.SHOW_TEXT);
               let [text, offset] = [texts.nextNode(), {offset}];
               for (; offset >= text.length; text = texts.nextNode()) offset -= text.length;
               const range = new Range();
               range.setStart(text, offset);
               range.setEnd(text, offset + 1);
               return range.getBoundingClientRect().toJSON(); }}",
            json!(selector)
        ));
        let [x, y] = ["x", "y"].map(|axis| frame[axis].as_f64().unwrap() + 2.0);
        self.call("Input.dispatchMouseEvent", json!({ "type": "mouseMoved", "x": x, "y": y }));
    }

    pub fn click(&mut self, selector: &str, text: &str) {
        let [x, y] = self.point_at(selector, text);
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn press(&mut self, key: &str) {
        for kind in ["rawKeyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key }));
        }
    }

    /// Returns each message that has reached the console, and each request for anything but the
    /// page itself.
    pub fn problems(&mut self) -> Vec<String> {
        self.evaluate("null");
        let is_problem = |event: &&Value| match event["method"].as_str().unwrap_or_default() {
            "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded" => true,
            "Network.requestWillBeSent" => event["params"]["request"]["url"] != *self.address,
            _ => false,
        };
        self.events.iter().filter(is_problem).map(Value::to_string).collect()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Waiting closes the pipe, which ends Chromium.
        let _ = self.chromium.wait();
    }
}
