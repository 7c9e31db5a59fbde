//! The prompt on a terminal, with line editing and history.

use std::io;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::PROMPT;
use super::commands::PromptSession;
use super::editing::EditorHelper;
use super::history::{self, HistoryFile};
use crate::cli::Failure;
use crate::cli::output::print;
use crate::cli::reporter::Reporter;
use crate::lang::calc::Calculator;
use crate::{Language, Options};

pub(super) fn run(
    calculator: Calculator,
    options: Options,
    reporter: &Reporter,
) -> Result<(), Failure> {
    let broken = |error: ReadlineError| Failure::Io(format!("cannot use the terminal: {error}"));
    let color =
        if reporter.uses_color(&io::stdout()) { ColorMode::Forced } else { ColorMode::Disabled };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(color)
        .max_history_size(history::MAX_ENTRIES)
        .map_err(broken)?;
    let mut editor =
        Editor::<EditorHelper, FileHistory>::with_config(config.auto_add_history(true).build())
            .map_err(broken)?;
    editor.set_helper(Some(EditorHelper::new(calculator, options.language)));
    let mut history = HistoryFile::load(editor.history_mut());
    let is_bits = options.language == Language::Bits;
    let mut session = PromptSession::new(options, reporter);
    print(session.greeting())?;
    loop {
        // The line editor cannot wait on a terminal that another program has left non-blocking. An
        // error is ignored here, because the read below then reports it.
        let _ = rustix::io::ioctl_fionbio(io::stdin(), false);
        let typed = match editor.readline(PROMPT) {
            Ok(typed) => typed,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                print("that line was not UTF-8\n")?;
                continue;
            }
            Err(error) => return Err(broken(error)),
        };
        history.save(editor.history_mut());
        // Pasted text may contain several lines. In `bits`, a `\` joins two of them.
        let typed = if is_bits { typed.replace("\\\n", " ") } else { typed };
        for line in typed.lines() {
            let Some(reply) =
                editor.helper_mut().and_then(|helper| session.reply(line, &mut helper.calculator))
            else {
                return Ok(());
            };
            print(reply)?;
        }
    }
}
