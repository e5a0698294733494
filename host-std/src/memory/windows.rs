//! The limits that Windows sets for this process.

#![allow(unsafe_code)]

use std::{mem, ptr};

use windows_sys::Win32::System::JobObjects::{
    JOB_OBJECT_LIMIT_JOB_MEMORY, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    QueryInformationJobObject,
};
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

pub fn physical_memory() -> Option<u64> {
    // SAFETY: all zeros are a valid status, and the pointer is to a live one that knows its size.
    unsafe {
        let mut status: MEMORYSTATUSEX = mem::zeroed();
        status.dwLength = size_of::<MEMORYSTATUSEX>() as u32;
        (GlobalMemoryStatusEx(&mut status) != 0).then_some(status.ullTotalPhys)
    }
}

/// The limit of the job that the process is in, as in a container.
pub fn job_limit() -> Option<u64> {
    // SAFETY: all zeros are valid limits, and stay if the call fails. The pointer and the size are
    // of one live value, and a null handle means this process's job.
    let limits = unsafe {
        let mut limits: JOBOBJECT_EXTENDED_LIMIT_INFORMATION = mem::zeroed();
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        let place = (&raw mut limits).cast();
        QueryInformationJobObject(ptr::null_mut(), class, place, size, ptr::null_mut());
        limits
    };
    let kinds = [
        (JOB_OBJECT_LIMIT_PROCESS_MEMORY, limits.ProcessMemoryLimit),
        (JOB_OBJECT_LIMIT_JOB_MEMORY, limits.JobMemoryLimit),
    ];
    let flags = limits.BasicLimitInformation.LimitFlags;
    kinds.into_iter().filter(|(flag, _)| flags & flag != 0).map(|(_, bytes)| bytes as u64).min()
}
