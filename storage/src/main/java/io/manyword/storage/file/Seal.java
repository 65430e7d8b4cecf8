package io.manyword.storage.file;

import io.manyword.memory.Region;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** The checksum over a whole snapshot. It leaves out only the words that change before a first opener has won. */
public final class Seal {
    private static final int CHUNK_WORDS = 8192;

    private Seal() {}

    /** For a file that nobody else has open. */
    public static void apply(Region region) {
        region.setVolatile(Geometry.SEALED_BYTES, region.size());
        region.setVolatile(Geometry.SEAL, checksum(region, region.size()));
        region.setVolatile(Geometry.SESSION, Session.sealed().word());
    }

    /** The same for what a {@link io.manyword.memory.Packer} has written, given the offset of its table. */
    public static void applyToPacked(Region region, long table) {
        region.setVolatile(Geometry.PACKED_RUNS, table);
        apply(region);
    }

    /** Does nothing for a store that is not sealed, or that another opener unseals meanwhile. */
    public static void check(Region region) {
        if (!Session.read(region).isSealed()) {
            return;
        }
        long bytes = region.getVolatile(Geometry.SEALED_BYTES);
        boolean intact = bytes == region.size() && checksum(region, bytes) == region.getVolatile(Geometry.SEAL);
        if (!intact && Session.read(region).isSealed()) {
            throw new UnusableFileException(
                    "is a damaged snapshot: it does not match its checksum. Use another snapshot.");
        }
    }

    private static long checksum(Region region, long bytes) {
        CRC32C crc = new CRC32C();
        long[] words = new long[CHUNK_WORDS];
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK_WORDS * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (long at = 0; at < bytes; at += chunk.capacity()) {
            region.readPlain(at, words, 0, CHUNK_WORDS);
            if (at == 0) {
                words[wordOf(Geometry.SESSION)] = 0;
                words[wordOf(Geometry.SEAL)] = 0;
                if (words[wordOf(Geometry.PACKED_RUNS)] != 0) {
                    words[wordOf(Geometry.SUCCESSOR)] = 0;
                }
                Arrays.fill(words, wordOf(Geometry.OPENER_TABLE), wordOf(Geometry.CLIENT_TABLE), 0);
            }
            chunk.asLongBuffer().put(words);
            crc.update(chunk.array());
        }
        return crc.getValue();
    }

    private static int wordOf(long offset) {
        return (int) (offset / Long.BYTES);
    }
}
