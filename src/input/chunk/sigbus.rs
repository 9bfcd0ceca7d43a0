//! A memory map that survives its file being cut short.
//!
//! Touching a page that the file no longer has raises SIGBUS. The handler puts zeros in place of
//! the rest of the map and notes the address, and `holds` then keeps those zeros out of the output.

use std::fs::File;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use memmap2::{Mmap, MmapOptions, UncheckedAdvice};

/// The addresses of a live map, in a form that a signal handler may read.
struct Slot {
    start: AtomicUsize,
    end: AtomicUsize,
    first_fault: AtomicUsize,
}

static SLOTS: [Slot; 256] = [const {
    Slot { start: AtomicUsize::new(0), end: AtomicUsize::new(0), first_fault: AtomicUsize::new(0) }
}; 256];
/// Set once the handler is installed.
static PAGE_SIZE: OnceLock<usize> = OnceLock::new();

pub struct Mapping<'a> {
    map: Mmap,
    file: &'a File,
    slot: &'static Slot,
}

impl<'a> Mapping<'a> {
    /// `None` if the file cannot be mapped, in which case it can still be read.
    pub fn new(file: &'a File, len: u64) -> Option<Self> {
        PAGE_SIZE.get_or_init(install_handler);
        // SAFETY: Rust assumes that the bytes behind a reference do not change, and no program that
        // maps a file can guarantee that: another one may write to it. What this program does
        // guarantee is that a change can make an answer wrong, but not an access out of bounds. The
        // handler keeps the pages readable if the file shrinks, unsafe code takes its bounds from
        // lengths and never from content, and no text is read through a `str`.
        let map = unsafe { MmapOptions::new().len(len.try_into().ok()?).map(file) }.ok()?;
        let addresses = map.as_ptr_range();
        let claim = |slot: &&Slot| {
            slot.start.compare_exchange(0, addresses.start.addr(), SeqCst, SeqCst).is_ok()
        };
        let slot = SLOTS.iter().find(claim)?;
        slot.first_fault.store(usize::MAX, SeqCst);
        slot.end.store(addresses.end.addr(), SeqCst);
        Some(Self { map, file, slot })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    pub fn file(&self) -> &'a File {
        self.file
    }

    /// Whether all that was read before `end` came from the file.
    pub fn holds(&self, end: usize) -> bool {
        // The rest of the file's last page turns to zeros without a fault, so after a zero the
        // size must be asked for. Reading that byte again also faults if its page has gone.
        let last = self.map[..end].last().map(|byte| *std::hint::black_box(byte));
        (last != Some(0) || self.file.metadata().is_ok_and(|now| now.len() >= end as u64))
            && self.slot.first_fault.load(SeqCst) >= self.map.as_ptr().addr() + end
    }

    /// Takes `range` out of resident memory. It stays readable.
    pub fn release(&self, range: Range<usize>) {
        // SAFETY: the map is read-only, so no write is lost. Dropped pages come back from the
        // file, or as zeros where the handler had put zeros.
        let _ = unsafe {
            self.map.unchecked_advise_range(UncheckedAdvice::DontNeed, range.start, range.len())
        };
    }
}

impl Drop for Mapping<'_> {
    fn drop(&mut self) {
        self.slot.end.store(0, SeqCst);
        self.slot.start.store(0, SeqCst);
    }
}

fn install_handler() -> usize {
    // SAFETY: a zeroed `sigaction` is valid, and the handler has the signature that
    // `SA_SIGINFO` asks for. `sysconf` takes no pointer.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        libc::sysconf(libc::_SC_PAGESIZE) as usize
    }
}

extern "C" fn on_bus_error(_: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`, whose address is set for SIGBUS.
    let address = unsafe { (*info).si_addr() }.addr();
    let owner = SLOTS.iter().find(|slot| {
        // Reading the start twice rejects a slot that changes hands meanwhile.
        let (start, end) = (slot.start.load(SeqCst), slot.end.load(SeqCst));
        start != 0 && (start..end).contains(&address) && slot.start.load(SeqCst) == start
    });
    if let (Some(slot), Some(page_size)) = (owner, PAGE_SIZE.get()) {
        let page = address - address % page_size;
        slot.first_fault.fetch_min(page, SeqCst);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED | libc::MAP_NORESERVE;
        let len = slot.end.load(SeqCst) - page;
        // SAFETY: the pages belong to a map that is alive, since this thread is reading it.
        if unsafe { libc::mmap(page as _, len, libc::PROT_READ, flags, -1, 0) } != libc::MAP_FAILED
        {
            return;
        }
    }
    // SAFETY: `signal` may be called from a handler. The fault then recurs and ends the process.
    unsafe { libc::signal(libc::SIGBUS, libc::SIG_DFL) };
}
