//! How much of a resource the process may use. Only memory is limited, by the job that it is in.

use std::ptr::null_mut;

use windows_sys::Win32::System::JobObjects::{
    JOB_OBJECT_LIMIT_JOB_MEMORY, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    QueryInformationJobObject,
};

use crate::sys::types::Resource;

pub fn limit(resource: Resource) -> u64 {
    match resource {
        Resource::Memory => job_memory().map_or(u64::MAX, |bytes| bytes as u64),
        Resource::Descriptors | Resource::AddressSpace | Resource::FileSize => u64::MAX,
    }
}

fn job_memory() -> Option<usize> {
    let mut info = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    let (class, len) = (JobObjectExtendedLimitInformation, size_of_val(&info) as u32);
    // SAFETY: a null handle means this process's job, and the call fills in at most `len` bytes. If it
    // fails, no flag is set.
    unsafe {
        QueryInformationJobObject(null_mut(), class, (&raw mut info).cast(), len, null_mut())
    };
    let limits = [
        (JOB_OBJECT_LIMIT_PROCESS_MEMORY, info.ProcessMemoryLimit),
        (JOB_OBJECT_LIMIT_JOB_MEMORY, info.JobMemoryLimit),
    ];
    let flags = info.BasicLimitInformation.LimitFlags;
    limits.into_iter().filter(|(flag, _)| flags & flag != 0).map(|(_, bytes)| bytes).min()
}
