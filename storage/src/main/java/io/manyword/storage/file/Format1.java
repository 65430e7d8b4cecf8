package io.manyword.storage.file;

import io.manyword.memory.ExistingFile;
import io.manyword.memory.FileIdentity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** How the first release marked a store as in use, and how a store of its format is upgraded. */
public final class Format1 {
    private Format1() {}

    /** Whether the session began in this boot, on this device and inode. */
    public static boolean isOwnedHere(Session session, StoreFile file) {
        return session.owner() == ownerOf(file.region().identity());
    }

    /** What the first release left in a slot that it claimed in this session, under that lock file. */
    public static long holderOf(Session session, FileIdentity lockFile) {
        int lockPart = Long.hashCode(lockFile.inode()) ^ Integer.reverse(Long.hashCode(lockFile.device()));
        return Long.MIN_VALUE | ((long) session.owner() << Integer.SIZE) | Integer.toUnsignedLong(lockPart);
    }

    /**
     * Once the session word is of format 2, only the header is left to change. One write does that, which a kill cannot
     * split and which anyone may repeat.
     */
    public static void upgrade(StoreFile file) throws IOException {
        if (Header.versionOf(file.region()) < Header.FORMAT_VERSION) {
            Format1Readers.expect(file.region());
            try (ExistingFile bytes = ExistingFile.forWriting(file.path())) {
                if (bytes.identity().equals(file.region().identity())) {
                    bytes.write(0, file.header().encode(), 0, Header.BYTES);
                }
            }
        }
        Format1Readers.countIfExpected(file.region());
    }

    /** 31 bits of a checksum over the boot, the device and the inode. */
    static int ownerOf(FileIdentity file) {
        byte[] boot = Boot.kernelId();
        CRC32C crc = new CRC32C();
        crc.update(boot.length > 0 ? boot : Boot.startOfInit());
        crc.update(ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(file.device())
                .putLong(file.inode())
                .flip());
        return (int) crc.getValue() & Integer.MAX_VALUE;
    }
}
