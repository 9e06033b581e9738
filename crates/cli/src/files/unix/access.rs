//! Who may use a file that replaces another: never more people than could use the old one.

use std::fs::{File, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

const SET_USER: u32 = 0o4000;

/// Creates a file. A `private` one cannot be opened by others before its permissions are set.
pub(crate) fn create_new(path: &Path, private: bool) -> io::Result<File> {
    let mode = if private { 0o600 } else { 0o666 };
    OpenOptions::new().read(true).write(true).create_new(true).mode(mode).open(path)
}

/// Gives `new` the owner, the group, the access list and the permissions of `old`, where allowed.
pub(crate) fn copy_access(old: &File, new: &File) -> io::Result<()> {
    let wanted = old.metadata()?;
    // Most users may keep the group but cannot give a file away.
    let _ = fchown(new, Some(wanted.uid()), Some(wanted.gid()))
        .or_else(|_| fchown(new, None, Some(wanted.gid())));
    #[cfg(target_os = "linux")]
    attributes::copy(old, new)?;

    let found = new.metadata()?;
    let mut mode = wanted.mode();
    if found.uid() != wanted.uid() {
        mode &= !SET_USER;
    }
    if found.gid() != wanted.gid() {
        mode = for_another_group(mode);
    }
    // Some file systems refuse every change, even to the same value.
    if mode != found.mode() {
        new.set_permissions(Permissions::from_mode(mode))?;
    }
    Ok(())
}

/// With another group, anyone may have moved between "group" and "others", so both get only the
/// rights that both had.
fn for_another_group(mode: u32) -> u32 {
    const SET_GROUP: u32 = 0o2000;
    let shared = mode & (mode >> 3) & 0o7;
    (mode & !(SET_GROUP | 0o77)) | (shared << 3) | shared
}

/// Linux keeps access lists and security labels in extended attributes.
#[cfg(target_os = "linux")]
mod attributes {
    use std::fs::File;
    use std::io;

    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
    use rustix::io::Errno;

    /// The kernel's limit on a value, and on the list of names.
    const MAX_BYTES: usize = 64 * 1024;
    const ACCESS_LIST: &str = "system.posix_acl_access";
    /// These vouch for the old content.
    const OF_THE_CONTENT: [&[u8]; 3] = [b"security.capability", b"security.ima", b"security.evm"];

    pub(super) fn copy(old: &File, new: &File) -> io::Result<()> {
        // The folder may have given the new file a list that the old one lacks.
        match fremovexattr(new, ACCESS_LIST) {
            Ok(()) | Err(Errno::NODATA | Errno::NOTSUP | Errno::PERM) => {}
            Err(error) => return Err(error.into()),
        }
        let mut names = vec![0; MAX_BYTES];
        let length = match flistxattr(old, &mut names[..]) {
            Err(Errno::NOTSUP) => 0,
            listed => listed?,
        };
        for name in names[..length].split(|&byte| byte == 0) {
            if name.is_empty() || OF_THE_CONTENT.contains(&name) {
                continue;
            }
            let copied = copy_one(old, new, name);
            // With an access list, the mode's group bits are only its mask. Alone they grant more.
            if name.starts_with(b"system.") {
                copied?;
            }
        }
        Ok(())
    }

    fn copy_one(old: &File, new: &File, name: &[u8]) -> io::Result<()> {
        let mut value = vec![0; MAX_BYTES];
        let length = fgetxattr(old, name, &mut value[..])?;
        Ok(fsetxattr(new, name, &value[..length], XattrFlags::empty())?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_group_gains_nothing() {
        let modes = [0o660, 0o664, 0o604, 0o2755].map(for_another_group);
        assert_eq!(modes, [0o600, 0o644, 0o600, 0o755]);
    }
}
