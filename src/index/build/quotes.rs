//! Tells where a block may end inside a quoted cell of a table, whatever the table's separator.

/// Whether a quoted cell may be open after the whole lines of `text`. `None` if it has no quote that
/// makes a difference. It looks back only as far as the last one that does.
///
/// An even run of quotes changes nothing. An odd run closes a cell, unless it stands where one starts.
pub fn may_end_in_quotes(mut text: &[u8]) -> Option<bool> {
    loop {
        let through_run = &text[..=memchr::memrchr(b'"', text)?];
        let run = through_run.iter().rev().take_while(|&&byte| byte == b'"').count();
        text = &through_run[..through_run.len() - run];
        if run % 2 == 1 {
            // The last of these bytes ends a byte-order mark.
            let before = text.iter().rfind(|&&byte| byte != b' ');
            return Some(before.is_none_or(|byte| b",;\t|\n\0\xbf".contains(byte)));
        }
    }
}
