package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.rows.LogRecord;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever is cut off or flipped, a store gives a clear error or the right contents. */
@Timeout(120)
class DamageTest {
    private static final int TRIES = 60;

    @TempDir
    Path directory;

    private Path path;

    @BeforeEach
    void choosePath() {
        path = directory.resolve("store.mw");
    }

    @Test
    void copyOfAStoreInUseIsRefusedUntouchedUntilItIsAccepted() throws IOException {
        Path copy = directory.resolve("copy.mw");
        try (Store store = Store.open(path)) {
            Sampler.fill(store);
            Files.copy(path, copy);
            assertThat(Store.accept(path)).isFalse();
        }
        Refusals.assertRefusedIn(
                directory,
                InvalidStoreException.class,
                () -> Store.open(copy),
                "was in use",
                "Restore a snapshot",
                "accept");
        assertThat(Store.verify(copy, StoreOptions.defaults()))
                .singleElement()
                .asString()
                .contains("may be torn");
        byte[] doubtful = Files.readAllBytes(copy);

        assertThat(Store.accept(copy)).isTrue();

        // All but the word that names its successor.
        assertThat(Arrays.mismatch(
                        Files.readAllBytes(directory.resolve("copy.mw.doubtful")),
                        96,
                        doubtful.length,
                        doubtful,
                        96,
                        doubtful.length))
                .isEqualTo(-1);
        for (Path usable : List.of(copy, Files.copy(path, directory.resolve("clean-copy.mw")))) {
            try (Store store = Store.open(usable)) {
                Sampler.check(store);
            }
        }
    }

    @Test
    void verifyNamesTheRowThatIsDamaged() throws IOException {
        long head;
        try (Store store = Store.open(path)) {
            Sampler.fill(store);
            head = store.table("table").offsetOf(2, store);
        }
        flip(path, head + 3, 0);
        assertThat(Store.verify(path, StoreOptions.defaults()))
                .singleElement()
                .asString()
                .contains("row 2 of table table", "offset " + head);
    }

    @Test
    void anyDamageToASnapshotIsNoticed() throws IOException {
        Path snapshot = directory.resolve("snapshot.mw");
        long used;
        try (Store store = Store.open(path)) {
            Sampler.fill(store);
            store.snapshot(snapshot);
            used = store.status().usedBytes();
        }
        SplittableRandom random = new SplittableRandom(1);
        assertThat(countRefusals(
                        snapshot,
                        random,
                        () -> random.nextLong(random.nextBoolean() ? 512 : used),
                        this::checkReadOnly))
                .isGreaterThan(TRIES * 3 / 4);
    }

    @Test
    void damageToTheHeaderOrTheCatalogIsNoticed() throws IOException {
        long firstData;
        try (Store store = Store.open(path)) {
            Sampler.fill(store);
            firstData = store.table("table").offsetOf(0, store);
        }
        SplittableRandom random = new SplittableRandom(2);
        // The table's entry lies just before its data.
        LongSupplier place = () -> random.nextBoolean() ? random.nextLong(272) : firstData - 1 - random.nextLong(256);
        assertThat(countRefusals(path, random, place, this::checkReadOnly)).isGreaterThan(TRIES / 3);
    }

    @ParameterizedTest
    @ValueSource(strings = {".log", ".checkpoint", ".era"})
    void damageToAJournalIsNeverTakenForItsEnd(String suffix) throws IOException {
        Path journal = directory.resolve("journal");
        long end;
        try (Store store = Store.open(path, StoreOptions.defaults().journal(journal))) {
            Sampler.fill(store);
            store.sync();
            end = 4096 + store.journalPosition();
        }
        Path file;
        try (Stream<Path> files = Files.list(journal)) {
            file = files.filter(name -> name.toString().endsWith(suffix))
                    .findFirst()
                    .orElseThrow();
        }
        SplittableRandom random = new SplittableRandom(3);
        boolean log = suffix.equals(".log");
        // After an era's record come padding and notes, which recovery can do without.
        long size = suffix.equals(".era") ? firstRecordBytes(file) : Files.size(file);
        int refusals =
                countRefusals(file, random, () -> log ? random.nextLong(4096, end) : random.nextLong(size), same -> {
                    path.toFile().delete();
                    Store.open(path, StoreOptions.defaults().journal(journal)).close();
                });
        assertThat(refusals).isEqualTo(TRIES);
        assertThat(path).as("nothing was recovered from a damaged journal").doesNotExist();
    }

    private static long firstRecordBytes(Path file) throws IOException {
        long lead = ByteBuffer.wrap(Files.readAllBytes(file))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getLong();
        return (long) LogRecord.words(lead) * Long.BYTES;
    }

    private void checkReadOnly(Path file) {
        try (Store store = Store.open(file, StoreOptions.defaults().readOnly(true))) {
            Sampler.check(store);
        }
    }

    private static int countRefusals(Path file, SplittableRandom random, LongSupplier place, Consumer<Path> use)
            throws IOException {
        byte[] whole = Files.readAllBytes(file);
        int refusals = 0;
        for (int i = 0; i < TRIES; i++) {
            long at = place.getAsLong();
            boolean cut = i % 10 == 0;
            int bit = random.nextInt(8);
            if (cut) {
                Files.write(file, Arrays.copyOf(whole, (int) at));
            } else {
                flip(file, at, bit);
            }
            try {
                use.accept(file);
            } catch (InvalidStoreException e) {
                refusals++;
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError((cut ? "Cut at byte " : "Bit " + bit + " of byte ") + at, e);
            }
            if (cut) {
                Files.write(file, whole);
            } else {
                flip(file, at, bit);
            }
        }
        return refusals;
    }

    private static void flip(Path file, long at, int bit) throws IOException {
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
            bytes.seek(at);
            int old = bytes.read();
            bytes.seek(at);
            bytes.write(old ^ (1 << bit));
        }
    }
}
