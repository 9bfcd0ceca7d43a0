//! Recognises files that hold text in a form which only their own programs can read.

/// What the file that starts with `head` is, such as "a PDF".
pub fn document_kind(head: &[u8]) -> Option<&'static str> {
    let has = |part: &[u8]| memchr::memmem::find(&head[..head.len().min(1024)], part).is_some();
    // The first member of the zip tells an Office file from any other.
    let first_members: [&[u8]; 5] = [
        b"[Content_Types].xml",
        b"_rels/",
        b"docProps/",
        b"word/",
        b"mimetypeapplication/vnd.oasis",
    ];
    let starts_with_office_member = || {
        let name = head.get(30..).unwrap_or_default();
        first_members.iter().any(|start| name.starts_with(start)) || has(b"xl/work") || has(b"ppt/")
    };
    Some(match head {
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF",
        [b'P', b'K', 3, 4, ..] if starts_with_office_member() => "an Office document",
        [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, ..] => "an Office document",
        _ if head.starts_with(b"LPKSHHRH") => "a systemd journal",
        _ if head.starts_with(b"ElfFile\0") => "a Windows event log (evtx)",
        _ => return None,
    })
}

/// What to tell a user who has searched a document of this `kind`.
pub fn document_advice(kind: &str) -> String {
    format!(
        "this is {kind}, whose text is not stored plainly; --pre can run a program that extracts it"
    )
}
