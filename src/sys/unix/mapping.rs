//! A memory map that survives its file being cut short.
//!
//! Touching a page that the file no longer has raises SIGBUS. The handler puts zeros in place of
//! the rest of the map and notes the address, and `holds` then keeps those zeros out of the output.

use std::fs::File;
use std::mem::transmute;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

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
/// The crate's own tests and fuzzers have no caller whose handler could be displaced.
static IS_ALLOWED: AtomicBool = AtomicBool::new(cfg!(any(test, fuzzing)));
/// Set once the handler is installed.
static HANDLER: OnceLock<Handler> = OnceLock::new();

struct Handler {
    page_size: usize,
    /// What the program did about SIGBUS before. It still gets the faults that are not ours.
    previous: libc::sigaction,
}

/// Lets files be mapped from now on. The first map then installs a handler for SIGBUS, which stays
/// for the life of the process. Until this is called, `Mapping::new` declines and files are read.
pub fn allow_mapping() {
    IS_ALLOWED.store(true, SeqCst);
}

pub struct Mapping<'a> {
    map: Mmap,
    file: &'a File,
    slot: &'static Slot,
}

impl<'a> Mapping<'a> {
    /// `None` if the file cannot be mapped, in which case it can still be read.
    pub fn new(file: &'a File, len: u64) -> Option<Self> {
        if !IS_ALLOWED.load(SeqCst) {
            return None;
        }
        HANDLER.get_or_init(install_handler);
        // SAFETY: Rust assumes that the bytes behind a reference do not change, and no program that
        // maps a file can guarantee that: another one may write to it. What this program does
        // guarantee is that a change can make an answer wrong, but not an access out of bounds. The
        // handler keeps the pages readable if the file shrinks, unsafe code takes its bounds from
        // lengths and never from content, and text is copied before it is read as a `str`, whose
        // methods trust that it is still the UTF-8 that was checked.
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

fn install_handler() -> Handler {
    // SAFETY: a zeroed `sigaction` is valid, and the handler has the signature that
    // `SA_SIGINFO` asks for. `sysconf` takes no pointer.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        let mut previous: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGBUS, &action, &mut previous);
        Handler { page_size: libc::sysconf(libc::_SC_PAGESIZE) as usize, previous }
    }
}

type SignalAction = extern "C" fn(libc::c_int, *mut libc::siginfo_t, *mut libc::c_void);

extern "C" fn on_bus_error(
    signal: libc::c_int,
    info: *mut libc::siginfo_t,
    context: *mut libc::c_void,
) {
    // SAFETY: the kernel passes a valid `siginfo_t`, whose address is set for SIGBUS.
    let address = unsafe { (*info).si_addr() }.addr();
    let owner = SLOTS.iter().find(|slot| {
        // Reading the start twice rejects a slot that changes hands meanwhile.
        let (start, end) = (slot.start.load(SeqCst), slot.end.load(SeqCst));
        start != 0 && (start..end).contains(&address) && slot.start.load(SeqCst) == start
    });
    if let (Some(slot), Some(Handler { page_size, .. })) = (owner, HANDLER.get()) {
        let page = address - address % page_size;
        slot.first_fault.fetch_min(page, SeqCst);
        // Pages that cannot be written need no swap reserved for them.
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED;
        let len = slot.end.load(SeqCst) - page;
        // SAFETY: the pages belong to a map that is alive, since this thread is reading it.
        if unsafe { libc::mmap(page as _, len, libc::PROT_READ, flags, -1, 0) } != libc::MAP_FAILED
        {
            return;
        }
    }
    let previous = HANDLER.get().map(|it| (it.previous.sa_sigaction, it.previous.sa_flags));
    // SAFETY: `signal` and `raise` may be called from a handler. Any other action is the address of
    // a handler, whose signature its flags tell.
    unsafe {
        match previous {
            None | Some((libc::SIG_DFL | libc::SIG_IGN, _)) => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
            Some((action, flags)) if flags & libc::SA_SIGINFO != 0 => {
                transmute::<usize, SignalAction>(action)(signal, info, context);
            }
            Some((action, _)) => transmute::<usize, extern "C" fn(libc::c_int)>(action)(signal),
        }
    }
}
