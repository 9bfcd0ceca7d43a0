//! The user and the machine: their names and directories, and files that only the user may read.

use std::env;
use std::fs::{self, DirBuilder, File, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::names::os_string;

pub(super) fn id() -> u32 {
    static ID: LazyLock<u32> = LazyLock::new(|| rustix::process::geteuid().as_raw());
    *ID
}

/// Whether this process may write into the directories of other users.
fn is_superuser() -> bool {
    id() == 0
}

pub fn host_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// The directory that `~` stands for.
pub fn home_directory() -> Option<PathBuf> {
    env::var_os("HOME").map(PathBuf::from)
}

/// The directory that `~user` stands for.
#[cfg(not(all(target_env = "gnu", target_feature = "crt-static")))]
pub fn home_of(user: &[u8]) -> Option<PathBuf> {
    use std::ffi::{CStr, CString};
    use std::mem::MaybeUninit;

    let user = CString::new(user).ok()?;
    let (mut account, mut strings) = (MaybeUninit::uninit(), vec![0; 16 << 10]);
    let mut found = std::ptr::null_mut();
    // SAFETY: the name ends in a NUL, and the other pointers are to buffers of the given sizes.
    // `found` stays null, or points to `account`, whose strings end in NULs within `strings`.
    unsafe {
        let (buffer, size) = (strings.as_mut_ptr(), strings.len());
        libc::getpwnam_r(user.as_ptr(), account.as_mut_ptr(), buffer, size, &mut found);
        let home = found.as_ref()?.pw_dir;
        (!home.is_null()).then(|| os_string(CStr::from_ptr(home).to_bytes().to_vec()).into())
    }
}

/// A static glibc would load the host's modules for accounts, which may be of another version.
#[cfg(all(target_env = "gnu", target_feature = "crt-static"))]
pub fn home_of(user: &[u8]) -> Option<PathBuf> {
    fs::read("/etc/passwd").ok()?.split(|&byte| byte == b'\n').find_map(|account| {
        let mut fields = account.split(|&byte| byte == b':');
        let (name, home) = (fields.next()?, fields.nth(4)?);
        (name == user).then(|| os_string(home.to_vec()).into())
    })
}

/// Where the user's programs keep their caches, each in a directory of its own.
pub fn cache_directory() -> Option<PathBuf> {
    // The XDG specification has a relative path ignored.
    let place = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    place("XDG_CACHE_HOME").or_else(|| Some(place("HOME")?.join(".cache")))
}

/// Creates `directory` and its missing parents, and makes sure that only the user can enter it.
pub fn create_private_directory(directory: &Path) -> io::Result<()> {
    // Root may have kept another user's `HOME`, and must not leave a directory there which that
    // user cannot enter. A sticky directory, such as `/tmp`, is meant for all.
    const STICKY: u32 = 0o1000;
    let is_anothers = |nearest: fs::Metadata| nearest.uid() != id() && nearest.mode() & STICKY == 0;
    let nearest = || directory.ancestors().find_map(|path| path.metadata().ok());
    if is_superuser() && nearest().is_some_and(is_anothers) {
        return Err(io::Error::other("it is in another user's directory; set XDG_CACHE_HOME"));
    }
    DirBuilder::new().recursive(true).mode(0o700).create(directory)?;
    let metadata = directory.metadata()?;
    if metadata.uid() != id() {
        return Err(io::Error::other("it belongs to another user"));
    } else if metadata.mode() & 0o077 != 0 {
        fs::set_permissions(directory, Permissions::from_mode(metadata.mode() & 0o700))?;
    }
    Ok(())
}

/// Creates a file for writing that only the user can read. It fails if the name is taken.
pub fn create_private_file(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(0o600).open(path)
}
