//! Finds the memory limit that Linux's control groups put on this process.
//!
//! A container sets its limit on the root of the groups that it can see, but Slurm and systemd set
//! theirs on a group further down, and the process may be in a group below that one. So every group
//! from the process's own up to the root is read, in both versions of the interface.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::names::os_string;

/// The least limit of any group that holds this process.
pub fn memory_limit() -> Option<u64> {
    let groups = fs::read("/proc/self/cgroup").ok()?;
    least_limit(&groups, &fs::read("/proc/self/mountinfo").ok()?)
}

/// `groups` and `mounts` are in the formats of `/proc/self/cgroup` and `/proc/self/mountinfo`.
fn least_limit(groups: &[u8], mounts: &[u8]) -> Option<u64> {
    let limit_under = |hierarchy: Hierarchy| {
        let group = lines(groups).find_map(|line| hierarchy.version.group_in(line))?;
        // A group outside the mounted part, as after entering a container, leaves only the root.
        let below = group.strip_prefix(&hierarchy.root).unwrap_or(Path::new(""));
        let is_inside = below.components().all(|it| matches!(it, Component::Normal(_)));
        let below = if is_inside { below } else { Path::new("") };
        let names = hierarchy.version.limit_files();
        let directories = below.ancestors().map(|group| hierarchy.mount_point.join(group));
        let files = directories.flat_map(|group| names.iter().map(move |name| group.join(name)));
        // A group without a limit has the word `max`.
        files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
    };
    lines(mounts).filter_map(Hierarchy::parse).filter_map(limit_under).min()
}

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

impl Version {
    fn limit_files(self) -> &'static [&'static str] {
        match self {
            Self::One => &["memory.limit_in_bytes"],
            // Above `memory.high` a process is not killed, but it is all but stopped.
            Self::Two => &["memory.max", "memory.high"],
        }
    }

    /// The path in a line `NUMBER:CONTROLLERS:PATH`, if the line is about memory in this version.
    fn group_in(self, line: &[u8]) -> Option<PathBuf> {
        let mut fields = line.splitn(3, |&byte| byte == b':');
        let (controllers, path) = (fields.nth(1)?, fields.next()?);
        let is_wanted = match self {
            Self::One => lists_memory(controllers),
            Self::Two => controllers.is_empty(),
        };
        is_wanted.then(|| os_string(path.to_vec()).into())
    }
}

/// A mounted tree of groups that can limit memory.
struct Hierarchy {
    version: Version,
    /// The group that is seen at the mount point.
    root: PathBuf,
    mount_point: PathBuf,
}

impl Hierarchy {
    fn parse(line: &[u8]) -> Option<Self> {
        let mut fields = line.split(|&byte| byte == b' ');
        let (root, mount_point) = (fields.nth(3)?, fields.next()?);
        let mut fields = fields.skip_while(|&field| field != b"-");
        let version = match (fields.nth(1)?, fields.nth(1)?) {
            (b"cgroup2", _) => Version::Two,
            (b"cgroup", options) if lists_memory(options) => Version::One,
            _ => return None,
        };
        Some(Self { version, root: unescape(root), mount_point: unescape(mount_point) })
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n')
}

fn lists_memory(list: &[u8]) -> bool {
    list.split(|&byte| byte == b',').any(|name| name == b"memory")
}

/// The table of mounts writes blanks and backslashes as three octal digits after a backslash.
fn unescape(mut field: &[u8]) -> PathBuf {
    let mut path = Vec::new();
    while let Some((&byte, rest)) = field.split_first() {
        let digits = rest.get(..3).filter(|_| byte == b'\\');
        let escaped = digits.and_then(|it| u8::from_str_radix(str::from_utf8(it).ok()?, 8).ok());
        path.push(escaped.unwrap_or(byte));
        field = if escaped.is_some() { &rest[3..] } else { rest };
    }
    os_string(path).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The limit when `files` are mounted as the file system `mount`, starting at the group `root`.
    fn limit(groups: &str, root: &str, mount: &str, files: &[(&str, &str)]) -> Option<u64> {
        let directory = tempfile::Builder::new().prefix("c group").tempdir().unwrap();
        for (name, text) in files {
            let path = directory.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        let place = directory.path().to_str().unwrap().replace(' ', "\\040");
        let mounts = format!(
            "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 {root} {place} rw shared:4 - {mount}\n"
        );
        least_limit(groups.as_bytes(), mounts.as_bytes())
    }

    const TWO: &str = "cgroup2 cgroup2 rw,nsdelegate";

    #[test]
    fn the_least_limit_on_the_way_to_the_root_counts() {
        let files = [
            ("slurm/memory.max", "9000"),
            ("slurm/job:7/memory.max", "5000"),
            ("slurm/job:7/step/memory.max", "max"),
            ("slurm/job:8/memory.max", "10"),
            ("user/memory.high", "70"),
        ];
        assert_eq!(limit("0::/slurm/job:7/step\n", "/", TWO, &files), Some(5000));
        assert_eq!(limit("0::/user\n", "/", TWO, &files), Some(70));
        assert_eq!(limit("0::/\n", "/", TWO, &files), None);
    }

    #[test]
    fn version_one_has_a_tree_for_each_controller() {
        let files = [("a/memory.limit_in_bytes", "300"), ("b/memory.limit_in_bytes", "200")];
        let groups = "5:cpu,cpuacct:/b\n4:memory,pids:/a/task\n0::/b\n";
        assert_eq!(limit(groups, "/", "cgroup cgroup rw,memory,pids", &files), Some(300));
        assert_eq!(limit(groups, "/", "cgroup cgroup rw,cpu,cpuacct", &files), None);
    }

    #[test]
    fn a_container_sees_only_its_own_part() {
        let files = [("memory.max", "800"), ("inner/memory.max", "600")];
        assert_eq!(limit("0::/docker/abc/inner\n", "/docker/abc", TWO, &files), Some(600));
        assert_eq!(limit("0::/elsewhere\n", "/docker/abc", TWO, &files), Some(800));
        assert_eq!(limit("0::/../inner\n", "/", TWO, &files), Some(800));
    }
}
