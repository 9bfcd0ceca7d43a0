//! Which inputs are searched, and how their bytes are taken.

use anyhow::{Result, bail};

use super::request::Request;
use crate::cli::report::Report;
use crate::frame::{LineEnds, UnitKind};
use crate::input::Reading;
use crate::output;
use crate::search::Inputs;
use crate::select::{BinaryFiles, BinaryRule, NulSearch};
use crate::sys::OsStrExt;
use crate::walk::{Directories, SortKey};

impl Request<'_> {
    pub fn inputs(&self) -> Result<Inputs> {
        let (args, conventions) = (self.args, &self.conventions);
        let label = args.prefix.label.as_deref();
        let inputs = Inputs {
            operands: self.operands.clone(),
            selection: self.dialect.selection(conventions.locale, self.messages)?,
            stdin_name: label.map_or(conventions.stdin_name, OsStrExt::as_bytes).to_vec(),
            missing: conventions.missing_operand,
            own_output: output::stdout_file().map(|id| (id, conventions.own_output)),
            preprocessor: args.reading.preprocessor()?,
        };
        if inputs.selection.shard.is_some() {
            check_can_be_shared(&inputs)?;
        }
        Ok(inputs)
    }

    pub fn reading(&self, unit_kind: UnitKind) -> Reading {
        let (args, flags) = (self.args, &self.args.reading);
        Reading {
            map: (args.speed.mmap || args.speed.no_mmap).then_some(args.speed.mmap),
            decompress: !flags.no_decompress,
            refusal_of_compressed: self.refusal_of_compressed(),
            archives: flags.archives,
            windows_text: !flags.binary && !args.modes.hex && !flags.no_byte_order_mark,
            keeps_cr: self.conventions.keeps_cr,
            encoding: flags.encoding,
            unit_kind,
            range: flags.byte_range.clone(),
        }
    }

    /// Editors' plugins write what `rg --passthru --replace` prints over the file. They do not
    /// expect decompressed text, since ripgrep gives that only under `-z`.
    fn refusal_of_compressed(&self) -> Option<&'static str> {
        let args = self.args;
        let may_overwrite = args.context.passthru && args.presentation.replace.is_some();
        (args.is_called_rg && may_overwrite && !args.reading.search_zip).then_some(
            "it is compressed, and --passthru --replace would print it decompressed; give -z if \
             that is wanted",
        )
    }

    pub fn binary_rule(&self) -> BinaryRule {
        let (args, flags) = (self.args, &self.args.reading);
        let is_diff = self.report == Report::Diff;
        let is_all_text = flags.text || args.units.sequences.is_some() || args.index.is_command();
        let files = match flags.binary_files {
            _ if is_all_text => BinaryFiles::Text,
            _ if flags.skip_binary => BinaryFiles::Skip,
            None | Some(BinaryFiles::Summarise) if flags.null_data || is_diff => {
                BinaryFiles::Summarise
            }
            None | Some(BinaryFiles::Summarise) => self.conventions.binary_files,
            Some(chosen) => chosen,
        };
        let nuls = if self.asks_about_logs() && !is_diff && args.units.sequences.is_none() {
            NulSearch::UnlessText
        } else if files.is_noted() {
            self.conventions.nuls
        } else {
            NulSearch::Everywhere
        };
        BinaryRule { files, nuls }
    }

    pub fn line_ends(&self) -> LineEnds {
        let (modes, BinaryRule { files, nuls }) = (&self.args.modes, self.binary_rule());
        // JSON shows binary lines, and numbers them as any other tool would.
        let keeps_nuls_in_lines = files == BinaryFiles::Text
            || nuls == NulSearch::Sampled
            || matches!(self.report, Report::Json | Report::Diff)
            || modes.grid.is_some()
            || modes.analyze;
        if modes.hex {
            LineEnds::None
        } else if self.args.reading.null_data {
            LineEnds::Nul
        } else if keeps_nuls_in_lines && nuls != NulSearch::UnlessText {
            LineEnds::Newline
        } else {
            LineEnds::NewlineOrNul
        }
    }
}

fn check_can_be_shared(Inputs { operands, selection, .. }: &Inputs) -> Result<()> {
    if operands.is_empty() && selection.directories != Directories::Recurse
        || operands.iter().any(|path| path.as_os_str() == "-")
    {
        bail!("--shard cannot share out standard input; name the files or directories to search");
    } else if selection.order.is_some_and(|order| order.key == SortKey::Accessed) {
        bail!("--shard cannot be used with a sort by access time, which each shard would change");
    }
    Ok(())
}
