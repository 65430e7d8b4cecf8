package io.manyword.storage.file;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;

/** Recognizes file systems on which two machines could map one file, and each see its own copy. */
public final class NetworkFileSystems {
    private static final Set<String> TYPES = Set.of(
            "nfs",
            "nfs4",
            "cifs",
            "smb2",
            "smb3",
            "smbfs",
            "afs",
            "afpfs",
            "webdav",
            "davfs",
            "9p",
            "ceph",
            "ceph-fuse",
            "glusterfs",
            "lustre",
            "gpfs",
            "beegfs",
            "gfs2",
            "ocfs2",
            "sshfs",
            "s3fs",
            "gcsfuse",
            "rclone",
            "vboxsf",
            "virtiofs");

    private NetworkFileSystems() {}

    /** Checks where {@code path} is, or would be created. */
    public static void refuse(Path path) {
        // Without a table of mounts, as in a bare chroot, nothing suggests a network.
        MountTable.typeOf(path).ifPresent(NetworkFileSystems::refuseType);
    }

    static void refuseType(String type) {
        if (TYPES.contains(type.toLowerCase(Locale.ROOT).replaceFirst("^fuse\\.", ""))) {
            throw new UnusableFileException("is on a network file system (" + type
                    + "), where mapped memory and locks are not shared between machines. Use a local disk or tmpfs,"
                    + " or StoreOptions.allowNetworkFileSystem(true) if only this machine ever opens it.");
        }
    }
}
