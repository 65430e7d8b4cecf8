package io.manyword.storage.file;

import io.manyword.engine.rows.Limits;
import io.manyword.memory.Region;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The first bytes of a store, which never change once it exists.
 *
 * @param salt a random number that seeds the store's hashes, and that its snapshots and its journal keep
 */
public record Header(Limits limits, long salt) {
    public static final int BYTES = 64;
    public static final int FORMAT_VERSION = 2;

    private static final byte[] MAGIC = "MANYWORD".getBytes(StandardCharsets.US_ASCII);
    private static final int VERSION = 8;
    private static final int SLOTS = 12;
    private static final int WRITTEN_ROWS = 16;
    private static final int READ_ROWS = 20;
    private static final int SALT = 24;

    /** The version that shaped the slots, or zero for version 1. An upgrade leaves it as it is. */
    private static final int SLOTS_VERSION = 32;

    private static final int VERSION_1_WRITTEN_ROWS = 4096;
    private static final int VERSION_1_READ_ROWS = 1 << 18;
    private static final int CHECKSUM = 60;

    /** The format of a store as it is now, which its first opener for writing raises. */
    public static int versionOf(Region region) {
        return (int) region.getVolatile(VERSION);
    }

    public byte[] encode() {
        ByteBuffer bytes = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(MAGIC)
                .putInt(VERSION, FORMAT_VERSION)
                .putInt(SLOTS, limits.slots())
                .putInt(WRITTEN_ROWS, limits.writtenRows())
                .putInt(READ_ROWS, limits.readRows())
                .putLong(SALT, salt)
                .putInt(SLOTS_VERSION, limits.fromVersion1() ? 0 : 2);
        return bytes.putInt(CHECKSUM, checksum(bytes.array())).array();
    }

    /** @param start the file's first {@link #BYTES} bytes, or all of a shorter file */
    static Header decode(byte[] start) {
        if (start.length == 0) {
            throw new UnusableFileException(
                    "is empty, so it is not a Manyword store. Delete it and a new store will be created, or use another path.");
        }
        int compared = Math.min(start.length, MAGIC.length);
        if (!Arrays.equals(start, 0, compared, MAGIC, 0, compared)) {
            throw new UnusableFileException(
                    "is not a Manyword store: it does not start with the magic \"MANYWORD\". Use another path.");
        }
        if (start.length < BYTES) {
            throw UnusableFileException.truncated(start.length, Geometry.INITIAL_BYTES);
        }
        ByteBuffer bytes = ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN);
        boolean intact = bytes.getInt(CHECKSUM) == checksum(start);
        long version = Integer.toUnsignedLong(bytes.getInt(VERSION));
        if (version > FORMAT_VERSION) {
            throw new UnusableFileException("has format version " + version + ", which is newer than version "
                    + FORMAT_VERSION + " that this library reads. Upgrade Manyword."
                    + (intact ? "" : " Its header's checksum does not match either, so it may be damaged instead."));
        }
        Limits limits = new Limits(
                bytes.getInt(SLOTS),
                bytes.getInt(WRITTEN_ROWS),
                bytes.getInt(READ_ROWS),
                bytes.getInt(SLOTS_VERSION) == 0);
        if (!intact || version == 0 || !possible(limits)) {
            throw new UnusableFileException(
                    "is damaged: its header " + (intact ? "holds impossible values" : "does not match its checksum")
                            + ". Restore it from a copy.");
        }
        return new Header(limits, bytes.getLong(SALT));
    }

    private static boolean possible(Limits limits) {
        return within(limits.slots(), Limits.MAX_SLOTS)
                && within(
                        limits.writtenRows(), limits.fromVersion1() ? VERSION_1_WRITTEN_ROWS : Limits.MAX_WRITTEN_ROWS)
                && within(limits.readRows(), limits.fromVersion1() ? VERSION_1_READ_ROWS : Limits.MAX_READ_ROWS);
    }

    private static boolean within(int value, int max) {
        return value >= 1 && value <= max;
    }

    private static int checksum(byte[] header) {
        CRC32C crc = new CRC32C();
        crc.update(header, 0, CHECKSUM);
        return (int) crc.getValue();
    }
}
