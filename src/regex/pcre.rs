//! The calls into PCRE2: one compiled pattern, with a stack that grows as the text demands.
//!
//! This stands in for the `pcre2` crate. That one panics when it cannot get a stack, takes no bytes
//! in a pattern that are not UTF-8, and lacks the options for whole lines and for ASCII classes in
//! UTF-8 text. Without those, patterns would have to be rewritten, and could change their meaning.

use std::ops::Range;
use std::ptr::{self, NonNull};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use pcre2_sys::*;

use crate::matcher::Groups;

/// Tried in turn once PCRE2's own 32 KiB run out. Only the part in use takes memory.
const JIT_STACK_SIZES: &[usize] =
    if cfg!(fuzzing) { &[1 << 20] } else { &[8 << 20, 128 << 20, 1 << 30] };
const NO_MEMORY: &str = "there is not enough memory for PCRE2; try -E";

#[derive(Clone, Copy, Default)]
pub struct PcreOptions {
    pub ignore_case: bool,
    /// Whether `^` and `$` match at every line. Otherwise they match only at the text's very ends.
    pub multi_line: bool,
    pub dot_all: bool,
    /// Whether the text is read as UTF-8. Other bytes in it then match nothing.
    pub utf8: bool,
    pub unicode_classes: bool,
    pub whole_line: bool,
    /// Whether a CR and a CRLF are line ends, as a newline is.
    pub cr_ends_line: bool,
    /// Whether to leave out the JIT compiler.
    pub interprets: bool,
}

/// A compiled pattern. It does not change once it is shared.
struct Code {
    pointer: NonNull<pcre2_code_8>,
    /// Whether the machine code may be called without the checks of `pcre2_match`.
    can_skip_checks: bool,
}

// SAFETY: PCRE2 only reads a compiled pattern when it matches, and allows that from any thread.
unsafe impl Send for Code {}
// SAFETY: as above.
unsafe impl Sync for Code {}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `pcre2_compile`, and nothing else frees it.
        unsafe { pcre2_code_free_8(self.pointer.as_ptr()) }
    }
}

impl Code {
    fn new(source: &[u8], options: PcreOptions) -> Result<Self> {
        let flags = [
            (options.ignore_case, PCRE2_CASELESS),
            (options.multi_line, PCRE2_MULTILINE),
            (options.dot_all, PCRE2_DOTALL),
            (options.utf8, PCRE2_UTF | PCRE2_MATCH_INVALID_UTF),
            (options.unicode_classes, PCRE2_UCP),
        ];
        let flags = flags.iter().filter(|it| it.0).fold(PCRE2_DOLLAR_ENDONLY, |all, it| all | it.1);
        let extra = if options.whole_line { PCRE2_EXTRA_MATCH_LINE } else { 0 };
        let newline = if options.cr_ends_line { PCRE2_NEWLINE_ANYCRLF } else { PCRE2_NEWLINE_LF };
        let (mut error, mut error_offset) = (0, 0);
        // SAFETY: the context is checked before use and is not needed once the pattern is compiled,
        // and `source` is passed with its length.
        let pointer = unsafe {
            let context = NonNull::new(pcre2_compile_context_create_8(ptr::null_mut()));
            let context = context.context(NO_MEMORY)?.as_ptr();
            pcre2_set_compile_extra_options_8(context, extra);
            pcre2_set_newline_8(context, newline);
            let (start, len) = (start_of(source), source.len());
            let code = pcre2_compile_8(start, len, flags, &mut error, &mut error_offset, context);
            pcre2_compile_context_free_8(context);
            code
        };
        let Some(pointer) = NonNull::new(pointer) else { bail!(message(error)) };
        // SAFETY: the pattern is compiled and not yet shared. On failure it is interpreted.
        let has_machine_code = !options.interprets
            && unsafe { pcre2_jit_compile_8(pointer.as_ptr(), PCRE2_JIT_COMPLETE) } == 0;
        // A setting such as `(*UTF)` or `(*NO_JIT)` relies on those checks.
        Ok(Self { pointer, can_skip_checks: has_machine_code && !source.starts_with(b"(*") })
    }

    /// # Safety
    ///
    /// `T` must be the type in which PCRE2 answers `question`.
    unsafe fn info<T>(&self, question: u32, mut answer: T) -> T {
        // SAFETY: the pattern is compiled, and the caller vouches for the type.
        unsafe { pcre2_pattern_info_8(self.pointer.as_ptr(), question, (&raw mut answer).cast()) };
        answer
    }
}

/// What one thread needs in order to match. A null pointer stands for something not yet made.
struct Workspace {
    data: *mut pcre2_match_data_8,
    context: *mut pcre2_match_context_8,
    stack: *mut pcre2_jit_stack_8,
    stack_growths: usize,
}

// SAFETY: PCRE2 ties none of these to a thread, and only methods that take `&mut` write to them.
unsafe impl Send for Workspace {}
// SAFETY: as above.
unsafe impl Sync for Workspace {}

impl Workspace {
    const EMPTY: Self = Self {
        data: ptr::null_mut(),
        context: ptr::null_mut(),
        stack: ptr::null_mut(),
        stack_growths: 0,
    };
}

impl Drop for Workspace {
    fn drop(&mut self) {
        // SAFETY: each pointer is null, which these accept, or came from PCRE2 and is owned here.
        unsafe {
            pcre2_match_data_free_8(self.data);
            pcre2_match_context_free_8(self.context);
            pcre2_jit_stack_free_8(self.stack);
        }
    }
}

pub struct Pcre {
    code: Arc<Code>,
    workspace: Workspace,
    /// How many pairs of offsets the last search has set.
    pairs_set: usize,
}

impl Clone for Pcre {
    fn clone(&self) -> Self {
        Self { code: Arc::clone(&self.code), workspace: Workspace::EMPTY, pairs_set: 0 }
    }
}

impl Pcre {
    pub fn new(source: &[u8], options: PcreOptions) -> Result<Self> {
        let code = Arc::new(Code::new(source, options)?);
        Ok(Self { code, workspace: Workspace::EMPTY, pairs_set: 0 })
    }

    /// The first match that starts at or after `from`.
    #[inline]
    pub fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Range<usize>>> {
        assert!(from <= text.len());
        if self.workspace.data.is_null() {
            self.make_workspace()?;
        }
        let search = if self.code.can_skip_checks { pcre2_jit_match_8 } else { pcre2_match_8 };
        loop {
            let (code, Workspace { data, context, .. }) = (self.code.pointer, &self.workspace);
            // SAFETY: `data` was made for this pattern, `text` is passed with its length, and `from`
            // lies in it. Machine code that reads UTF-8 was compiled to take invalid text.
            let outcome = unsafe {
                search(code.as_ptr(), start_of(text), text.len(), from, 0, *data, *context)
            };
            self.pairs_set = outcome.max(0) as usize;
            match (self.pair(0), outcome) {
                // `\K` in an assertion can put the start anywhere.
                (Some(Range { start, end }), _) => {
                    return Ok(Some(start.max(from)..end.max(start).max(from)));
                }
                (None, PCRE2_ERROR_NOMATCH) => return Ok(None),
                (None, error) => self.recover(error)?,
            }
        }
    }

    /// What the groups from number 1 on held in the last match.
    pub fn groups(&self) -> Groups {
        // SAFETY: the count is a 32-bit number.
        let count = unsafe { self.code.info(PCRE2_INFO_CAPTURECOUNT, 0_u32) };
        (1..=count as usize).map(|number| self.pair(number)).collect()
    }

    /// The named groups, with their numbers, in order.
    pub fn group_names(&self) -> Vec<(String, usize)> {
        // SAFETY: the first two answers are 32-bit numbers, and the third points to a table of that
        // many entries of that size, which lives as long as the pattern.
        let (table, entry_size) = unsafe {
            let count = self.code.info(PCRE2_INFO_NAMECOUNT, 0_u32) as usize;
            let size = self.code.info(PCRE2_INFO_NAMEENTRYSIZE, 0_u32) as usize;
            let start = self.code.info(PCRE2_INFO_NAMETABLE, ptr::null::<u8>());
            if count == 0 {
                return Vec::new();
            }
            (std::slice::from_raw_parts(start, count * size), size)
        };
        let named = |entry: &[u8]| {
            let number = u16::from_be_bytes([entry[0], entry[1]]);
            (text_before_nul(&entry[2..]), usize::from(number))
        };
        let mut names: Vec<_> = table.chunks(entry_size).map(named).collect();
        names.sort_by_key(|(_, number)| *number);
        names
    }

    #[inline]
    fn pair(&self, nth: usize) -> Option<Range<usize>> {
        (nth < self.pairs_set).then_some(())?;
        // SAFETY: a search has succeeded, so the match data exists and holds `pairs_set` pairs.
        let [start, end] = unsafe {
            pcre2_get_ovector_pointer_8(self.workspace.data).cast::<[usize; 2]>().add(nth).read()
        };
        (start != usize::MAX).then_some(start..end)
    }

    #[cold]
    fn make_workspace(&mut self) -> Result<()> {
        self.workspace = Workspace::EMPTY;
        // SAFETY: the pattern is compiled, and null asks for the default allocator.
        unsafe {
            let context = NonNull::new(pcre2_match_context_create_8(ptr::null_mut()));
            self.workspace.context = context.context(NO_MEMORY)?.as_ptr();
            let code = self.code.pointer.as_ptr();
            let data = NonNull::new(pcre2_match_data_create_from_pattern_8(code, ptr::null_mut()));
            self.workspace.data = data.context(NO_MEMORY)?.as_ptr();
        }
        Ok(())
    }

    #[cold]
    fn recover(&mut self, error: i32) -> Result<()> {
        let workspace = &mut self.workspace;
        match (error, JIT_STACK_SIZES.get(workspace.stack_growths)) {
            // SAFETY: the context exists, and it has let go of the old stack when that is freed.
            (PCRE2_ERROR_JIT_STACKLIMIT, Some(&size)) => unsafe {
                let stack = NonNull::new(pcre2_jit_stack_create_8(32 << 10, size, ptr::null_mut()));
                let stack = stack.context(NO_MEMORY)?.as_ptr();
                pcre2_jit_stack_assign_8(workspace.context, None, stack.cast());
                pcre2_jit_stack_free_8(std::mem::replace(&mut workspace.stack, stack));
                workspace.stack_growths += 1;
                Ok(())
            },
            (PCRE2_ERROR_JIT_STACKLIMIT, None) => bail!("exhausted PCRE JIT stack; try -E"),
            (PCRE2_ERROR_MATCHLIMIT, _) => bail!("exceeded PCRE's backtracking limit; try -E"),
            (PCRE2_ERROR_NOMEMORY, _) => bail!(NO_MEMORY),
            _ => bail!("internal PCRE error: {}", message(error)),
        }
    }
}

/// The version of the PCRE2 in use, such as (10, 46).
pub fn version() -> (u32, u32) {
    let mut buffer = [0_u8; 64];
    // SAFETY: PCRE2 documents that the version takes at most 24 bytes.
    unsafe { pcre2_config_8(PCRE2_CONFIG_VERSION, buffer.as_mut_ptr().cast()) };
    let text = text_before_nul(&buffer);
    let mut numbers = text.split(|it: char| !it.is_ascii_digit()).map(|it| it.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}

pub fn has_jit() -> bool {
    let mut answer = 0_u32;
    // SAFETY: the answer is a 32-bit number.
    unsafe { pcre2_config_8(PCRE2_CONFIG_JIT, (&raw mut answer).cast()) };
    answer == 1
}

/// PCRE2 may read a byte even of an empty text, whose own pointer need not be valid.
#[inline]
fn start_of(text: &[u8]) -> *const u8 {
    if text.is_empty() { c"".as_ptr().cast() } else { text.as_ptr() }
}

fn message(error: i32) -> String {
    let mut buffer = [0_u8; 256];
    // SAFETY: the buffer is passed with its length.
    unsafe { pcre2_get_error_message_8(error, buffer.as_mut_ptr(), buffer.len()) };
    text_before_nul(&buffer)
}

fn text_before_nul(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}
