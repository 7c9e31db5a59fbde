//! These tests use a real client: headless Neovim, configured as the manual says.

use std::fs;

use crate::support::{Folder, has_tool, in_project};

/// Runs Ex commands on a file, and returns what they printed.
///
/// The command `Await CONDITION` processes the server's responses until a Vim expression is true.
fn edit(folder: &Folder, file: &str, commands: &[&str]) -> String {
    let manual = fs::read_to_string(in_project("docs/editors.md")).unwrap();
    let (_, rest) = manual.split_once("```lua\n").unwrap();
    fs::write(folder.path("init.lua"), rest.split_once("```").unwrap().0).unwrap();
    let start = [
        // `Await` does not use `wait()`, which stops at any error that Neovim's own handlers have
        // silenced.
        "command -nargs=1 Await for _ in range(3000) | if eval(<q-args>) | break | endif | sleep 10m | endfor \
         | if !eval(<q-args>) | echo 'never:' <q-args> | cquit | endif",
        "Await luaeval('next(vim.lsp.buf_get_clients()) ~= nil')",
    ];
    fs::write(folder.path("steps.vim"), [&start, commands, &["wall", "qall"]].concat().join("\n"))
        .unwrap();
    let command =
        format!("HOME=$PWD timeout 100 nvim --headless -n -i NONE -u init.lua {file} -S steps.vim");
    let finished = folder
        .shell(&format!("unset XDG_CACHE_HOME XDG_STATE_HOME XDG_DATA_HOME; {command}"))
        .exits(0);
    assert!(!finished.errors.contains("Error"), "{}", finished.errors);
    finished.errors
}

const HAS_DIAGNOSTIC: &str = "Await luaeval('#vim.diagnostic.get(0) > 0')";
const HAS_NO_DIAGNOSTIC: &str = "Await luaeval('#vim.diagnostic.get(0) == 0')";

#[test]
fn a_file_keeps_its_encoding_through_a_fix_a_rename_and_formatting() {
    if !has_tool("nvim") {
        return;
    }
    let folder = Folder::containing(
        "a.udf",
        "\u{FEFF}int f(int count){\r\nreturn /* 😀é */ cuont+count;}\r\n",
    );
    let commands = [
        HAS_DIAGNOSTIC,
        "lua vim.diagnostic.goto_next({ float = false })",
        "echo 'at' expand('<cword>') luaeval('vim.diagnostic.get(0)[1].code')",
        "lua vim.ui.select = function(items, _, choose) choose(items[1]) end",
        "lua vim.lsp.buf.code_action()",
        HAS_NO_DIAGNOSTIC,
        "lua vim.lsp.buf.rename('n')",
        "Await getline(1) =~ 'int n'",
        "lua (vim.lsp.buf.format or vim.lsp.buf.formatting_sync)()",
    ];
    assert!(edit(&folder, "a.udf", &commands).contains("at cuont E0201"));
    assert_eq!(
        folder.read("a.udf"),
        "\u{FEFF}int f(int n) {\r\n  return /* 😀é */ n + n;\r\n}\r\n"
    );
}

#[test]
fn a_jump_and_a_rename_reach_the_module_beside_it() {
    if !has_tool("nvim") {
        return;
    }
    let folder =
        Folder::containing("main.udf", "forward int f()\npublic int udf() { return f(); }\n")
            .with("my library.udf", "\npublic int f() { return 7; }\n");
    let commands = [
        "call search('return \\zsf')",
        "lua vim.lsp.buf.definition()",
        "Await expand('%:t') == 'my library.udf' && line('.') == 2",
        "lua vim.lsp.buf.rename('seven')",
        "Await getline(2) =~ 'seven' && getbufline('main.udf', 1)[0] =~ 'seven'",
    ];
    edit(&folder, "main.udf", &commands);
    assert_eq!(
        folder.read("main.udf"),
        "forward int seven()\npublic int udf() { return seven(); }\n"
    );
    folder.shell("advcalc run *.udf").exits(7);
}

#[test]
fn a_half_typed_call_shows_its_signature_and_a_value_shows_its_bases() {
    if !has_tool("nvim") {
        return;
    }
    let floating_text =
        "join(map(range(2, winnr('$')), 'join(getbufline(winbufnr(v:val), 1, 9))'))";
    let folder = Folder::containing("a.ifj20", "package main\nfunc main() {\n")
        .with("a.bits", "0xf0 | 0x0f\n");
    let commands = [
        "normal Goa, b := substr(\"abc\", 1",
        HAS_DIAGNOSTIC,
        "lua vim.lsp.buf.signature_help()",
        &format!("Await {floating_text} =~ 'func substr(s string, i int, n int)'"),
    ];
    edit(&folder, "a.ifj20", &commands);
    let commands = [
        "normal f|",
        "lua vim.lsp.buf.hover()",
        &format!("Await {floating_text} =~ 'dec  255 hex  0x0*ff'"),
    ];
    edit(&folder, "a.bits", &commands);
}
