//! `explain`, `completions` and `man`.

use clap::CommandFactory;

use super::arguments::Arguments;
use super::output::print;
use super::{Failure, Outcome};
use crate::diagnostics::Code;

pub(super) fn explain(name: &str) -> Outcome {
    let code = Code::ALL.iter().find(|code| code.name().eq_ignore_ascii_case(name));
    let explanation = code.and_then(|code| code.explanation());
    let explanation = explanation.ok_or_else(|| {
        Failure::Usage(format!(
            "there is no code `{name}`; a report starts with one, such as `E0201`"
        ))
    })?;
    let mut text = String::new();
    let mut is_example = false;
    for line in explanation.trim_start_matches("### ").lines() {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            text.extend([if is_example { "    " } else { "" }, line, "\n"]);
        }
    }
    print(text).map(|()| 0)
}

pub(super) fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "advcalc", &mut script);
    print(script).map(|()| 0)
}

/// One page, with each command's flags in it rather than on pages of their own.
pub(super) fn manual_page() -> Outcome {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let mut render = || {
        let whole = clap_mangen::Man::new(command.clone());
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        whole.render_synopsis_section(&mut page)?;
        whole.render_options_section(&mut page)?;
        // Each command would be a page of its own. Here it is one section, and its headings become
        // paragraphs.
        for subcommand in command.get_subcommands() {
            let mut section = Vec::new();
            let own_flags = subcommand
                .clone()
                .mut_args(|flag| if flag.is_global_set() { flag.hide(true) } else { flag });
            let part = clap_mangen::Man::new(own_flags);
            part.render_synopsis_section(&mut section)?;
            part.render_description_section(&mut section)?;
            part.render_options_section(&mut section)?;
            page.extend(
                format!(".SH \"ADVCALC {}\"\n", subcommand.get_name().to_uppercase()).bytes(),
            );
            let lines = section.split_inclusive(|&byte| byte == b'\n');
            page.extend(
                lines.flat_map(|line| if line.starts_with(b".SH") { b".PP\n" } else { line }),
            );
        }
        whole.render_extra_section(&mut page)
    };
    render().map_err(Failure::standard_output)?;
    print(page).map(|()| 0)
}
