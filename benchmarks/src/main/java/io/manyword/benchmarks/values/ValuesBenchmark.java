package io.manyword.benchmarks.values;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Reads and replaces the values of random keys, in turn. */
@State(Scope.Benchmark)
public class ValuesBenchmark {
    /** In place of a size: each write has a new one, from 50 bytes to 200 KB, and every order of magnitude is as likely. */
    public static final int MIXED = 0;

    private static final int LEAST_BYTES = 50;
    private static final int SIZES = 4096;

    @Param("MANYWORD")
    public Contender contender = Contender.MANYWORD;

    @Param("0")
    public int size;

    @Param("4000")
    public int keys;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private final Dice dice = new Dice(1);
    private final Blob written = new Blob();
    private final Blob read = new Blob();
    private final int[] sizes = new int[SIZES];
    private Scratch scratch;
    private Blobs blobs;

    /** By key: the length of its value, times 256, plus its first byte. */
    private int[] expected;

    private int operations;

    @Setup
    @Initializer
    public void open() throws IOException {
        double range = (double) Blob.MAX_BYTES / LEAST_BYTES;
        Arrays.setAll(sizes, i -> size != MIXED ? size : (int) (LEAST_BYTES * Math.pow(range, i / (SIZES - 1.0))));
        new SplittableRandom(1).nextBytes(written.bytes);
        scratch = new Scratch(directory);
        blobs = Blobs.open(contender, scratch.file(), keys, Arrays.stream(sizes).sum() / SIZES, size != MIXED);
        expected = new int[keys];
        for (int key = 0; key < keys; key++) {
            write(key);
        }
    }

    @Benchmark
    public int readOrWrite() {
        int key = dice.below(keys);
        if (++operations % 2 == 0) {
            write(key);
        } else {
            blobs.get(key, read);
        }
        return read.length;
    }

    /** Every key has the value that was written last. It reports the size of Manyword's file too. */
    @TearDown
    public void auditAndClose() throws IOException {
        try {
            long bytes = 0;
            for (int key = 0; key < keys; key++) {
                blobs.get(key, read);
                written.bytes[0] = (byte) expected[key];
                if (!Arrays.equals(read.bytes, 0, read.length, written.bytes, 0, expected[key] >>> Byte.SIZE)) {
                    throw new IllegalStateException("Key " + key + " does not have the value that was written last");
                }
                bytes += read.length;
            }
            if (!contender.isPeer()) {
                System.err.printf(
                        "%,d values of %,d bytes in all take a file of %,d%n", keys, bytes, Files.size(scratch.file()));
            }
        } finally {
            CloseHelper.closeAll(blobs, scratch);
        }
    }

    private void write(int key) {
        written.length = sizes[dice.below(SIZES)];
        written.bytes[0] = (byte) operations;
        expected[key] = (written.length << Byte.SIZE) | (operations & 0xFF);
        blobs.put(key, written);
    }
}
