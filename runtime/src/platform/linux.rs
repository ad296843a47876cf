//! What Linux alone tells or offers: the limits of `ulimit -v` and of containers, and huge pages.

use std::ffi::{c_int, c_long};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{fs, ptr};

use super::unix::page_bytes;

/// How many bytes this process may map in all, if there is a limit.
pub fn address_space() -> Option<u64> {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the pointer is valid for the call.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    };
    // The limit on data covers private writable mappings, which nearly all of ours are.
    let least = limit(libc::RLIMIT_AS).min(limit(libc::RLIMIT_DATA));
    (least != libc::RLIM_INFINITY).then_some(least)
}

/// How many bytes this process has mapped.
pub fn mapped_bytes() -> Option<u64> {
    let sizes = fs::read_to_string("/proc/self/statm").ok()?;
    Some(sizes.split(' ').next()?.parse::<u64>().ok()? * page_bytes())
}

/// Under a limit on address space, keeps the allocators from reserving much that they do not use:
/// mimalloc would take 1 GiB at a time, and glibc 64 MiB for each thread.
///
/// It comes before the first allocation, and so must make none.
pub fn restrain_allocators() {
    // The `mimalloc` crate links this function, but does not declare it.
    unsafe extern "C" {
        safe fn mi_option_set(option: c_int, value: c_long);
    }
    const MI_OPTION_ARENA_RESERVE: c_int = 23;
    const ARENA_KIB: c_long = 32 << 10;

    if address_space().is_some() {
        mi_option_set(MI_OPTION_ARENA_RESERVE, ARENA_KIB);
        // SAFETY: the call takes no pointers.
        #[cfg(target_env = "gnu")]
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1)
        };
    }
}

/// Asks for huge pages in the address space from which the process's allocator will draw next.
///
/// Page faults are a quarter of the time that a large program takes to check, but huge pages for all
/// would add 10 MB to every small one.
pub fn expect_many_allocations() {
    const BYTES_AHEAD: usize = 512 << 20;
    let recent = Box::new(0_u8);
    let page = ptr::from_ref(&*recent).map_addr(|address| address & !(page_bytes() as usize - 1));
    // SAFETY: this advice changes no contents, and is ignored where nothing is mapped.
    unsafe { libc::madvise(page.cast_mut().cast(), BYTES_AHEAD, libc::MADV_HUGEPAGE) };
}

/// The memory that this process's container may use, if there is a limit.
pub fn container_memory() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
        let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
        least_limit(&groups, Path::new("/sys/fs/cgroup"))
    });
    *LIMIT
}

/// The least limit on any of the control `groups`, or on a group above one. Each line has the form
/// `number:controllers:path`, and version 2 names no controllers.
fn least_limit(groups: &str, mounts: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (mounts.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|controller| controller == "memory") => {
                (mounts.join(controllers), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let group = visible_part(path, &mount);
        let read = |group| fs::read_to_string(mount.join(group).join(file)).ok();
        group.ancestors().filter_map(|group| read(group)?.trim().parse::<u64>().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

/// A container may have its own group mounted as the root, and yet be told the host's path.
fn visible_part(path: &str, mount: &Path) -> PathBuf {
    let names: Vec<_> = path.split('/').filter(|name| !matches!(*name, "" | "..")).collect();
    let mut tails = (0..names.len()).map(|start| PathBuf::from_iter(&names[start..]));
    tails.find(|tail| mount.join(tail).is_dir()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let mounts = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = mounts.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        least_limit(groups, mounts.path())
    }

    #[test]
    fn version_2_takes_the_least_limit_from_the_group_upwards() {
        let files = [
            ("pods/memory.max", "3000\n"),
            ("pods/a/memory.max", "max\n"),
            ("pods/a/b/memory.max", "5000\n"),
            ("pods/c:d/memory.max", "1000\n"),
        ];
        assert_eq!(limit("0::/pods/a/b\n", &files), Some(3000));
        assert_eq!(limit("0::/pods/c:d\n", &files), Some(1000));
        assert_eq!(limit("0::/\n", &[("memory.max", "700\n")]), Some(700));
    }

    #[test]
    fn version_1_is_found_among_other_controllers() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job/memory.limit_in_bytes", "2000\n"),
            ("memory/other/memory.limit_in_bytes", "10\n"),
        ];
        assert_eq!(limit("5:cpu,cpuacct:/other\n4:memory:/job\n0::/\n", &files), Some(2000));
    }

    #[test]
    fn a_container_may_see_only_the_end_of_its_path() {
        let files =
            [("memory/memory.limit_in_bytes", "800\n"), ("memory/in/memory.limit_in_bytes", "60")];
        assert_eq!(limit("4:memory:/docker/1f\n", &files), Some(800));
        assert_eq!(limit("4:memory:/docker/1f/in\n", &files), Some(60));
    }

    #[test]
    fn what_is_missing_or_malformed_is_no_limit() {
        assert_eq!(limit("0::/\n", &[("memory.max", "max\n")]), None);
        assert_eq!(limit("0::/gone\n4:memory:/../..\n", &[]), None);
        assert_eq!(limit("\nnonsense\n0:\n0::/\n", &[("memory.max", "-1")]), None);
    }
}
