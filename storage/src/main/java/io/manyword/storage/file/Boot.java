package io.manyword.storage.file;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/**
 * Tells one boot of the machine from another. The kernel's id decides. Where that is hidden, the clocks stand in: the
 * wall clock less the time since the boot stays the same until the next boot, unless someone sets the clock.
 *
 * @param id zero if it is hidden
 * @param startMillis when the machine booted, by the wall clock
 */
record Boot(long id, long startMillis, long uptimeMillis) {
    /** Far less than any machine takes to go down and come up. */
    private static final long TOLERANCE_MILLIS = 50;

    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final byte[] KERNEL_ID = readKernelId();
    private static final long ID = hash(KERNEL_ID);

    static Boot now() {
        while (true) {
            long before = System.nanoTime();
            long wall = System.currentTimeMillis();
            if (System.nanoTime() - before < NANOS_PER_MILLI) {
                long uptime = before / NANOS_PER_MILLI;
                return new Boot(ID, wall - uptime, uptime);
            }
        }
    }

    /** Empty if it is hidden. */
    static byte[] kernelId() {
        return KERNEL_ID.clone();
    }

    /** When the first process started. On Linux that is only as good as /proc/stat, which is hidden with the id. */
    static byte[] startOfInit() {
        return ProcessHandle.of(1)
                .flatMap(init -> init.info().startInstant())
                .map(started -> started.toString().getBytes(StandardCharsets.US_ASCII))
                .orElse(new byte[0]);
    }

    /** @param now read after this one was recorded */
    boolean isSameAs(Boot now) {
        if (id != 0 && now.id != 0) {
            return id == now.id;
        }
        return hasClocksOf(now) && uptimeMillis <= now.uptimeMillis;
    }

    boolean hasClocksOf(Boot other) {
        return Math.abs(startMillis - other.startMillis) <= TOLERANCE_MILLIS;
    }

    private static long hash(byte[] id) {
        return id.length == 0 ? 0 : hashOf(id) | 1;
    }

    static long hashOf(byte[] bytes) {
        long hash = 0xCBF29CE484222325L;
        for (byte next : bytes) {
            hash = (hash ^ Byte.toUnsignedLong(next)) * 0x100000001B3L;
        }
        return hash;
    }

    private static byte[] readKernelId() {
        try (InputStream id = new FileInputStream("/proc/sys/kernel/random/boot_id")) {
            return id.readAllBytes();
        } catch (IOException hidden) {
            return System.getProperty("os.name", "").startsWith("Linux") ? new byte[0] : startOfInit();
        }
    }
}
