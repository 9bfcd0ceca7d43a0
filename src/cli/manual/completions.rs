//! The scripts that complete flags in a shell.

use anyhow::Result;
use clap_complete::Shell;

use super::command::documented;
use crate::cli::flags::Program;

pub fn render(program: Program, shell: Shell) -> Result<Vec<u8>> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut documented(program), program.name(), &mut script);
    if shell != Shell::Bash {
        return Ok(script);
    }
    // Bash splits `--engine=r` into three words, which the generated script does not expect.
    let previous_word = r#"prev="$3""#;
    let past_equals = r#"[[ $prev == = ]] && prev="${COMP_WORDS[COMP_CWORD-2]}""#;
    let with_fix = format!("{previous_word}\n    {past_equals}");
    Ok(String::from_utf8(script)?.replacen(previous_word, &with_fix, 1).into())
}
