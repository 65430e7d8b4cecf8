package io.manyword.memory;

import static io.manyword.memory.MappedRegion.PAGE_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ReadOnlyBufferException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MappedRegionTest {
    private Path path;

    @BeforeEach
    void createFile(@TempDir Path directory) throws IOException {
        path = Files.write(directory.resolve("region"), new byte[PAGE_BYTES]);
    }

    private MappedRegion open(Access access) {
        return MappedRegion.open(path, false, false, access);
    }

    @Test
    void rawAccessIsChosenWhenTheJvmAllowsIt() {
        assertThat(Access.fastest()).isEqualTo(Access.RAW);
    }

    @ParameterizedTest
    @EnumSource
    void everyModeReachesTheSameLittleEndianWord(Access access) throws IOException {
        try (MappedRegion region = open(access)) {
            region.setPlain(8, 1);
            assertThat(region.getVolatile(8)).isEqualTo(1);
            region.setRelease(8, 2);
            assertThat(region.getAcquire(8)).isEqualTo(2);
            region.setVolatile(8, 3);
            assertThat(region.compareAndSet(8, 2, 4)).isFalse();
            assertThat(region.compareAndSet(8, 3, 0x0102)).isTrue();
            assertThat(region.getPlain(8)).isEqualTo(0x0102);
        }
        assertThat(Files.readAllBytes(path)).startsWith(0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 0);
    }

    @ParameterizedTest
    @EnumSource
    void refusesMisalignedAndOutlyingOffsets(Access access) {
        try (MappedRegion region = open(access)) {
            for (long offset : new long[] {4, -8, PAGE_BYTES, 1L << 52, Long.MIN_VALUE}) {
                assertThatThrownBy(() -> region.getPlain(offset)).isInstanceOf(IndexOutOfBoundsException.class);
                assertThatThrownBy(() -> region.compareAndSet(offset, 0, 1)).hasMessageContaining(path.toString());
            }
            assertThatThrownBy(() -> region.readPlain(0, new long[20], 5, 16))
                    .isInstanceOf(IndexOutOfBoundsException.class);
            assertThatThrownBy(() -> region.writePlain(PAGE_BYTES - 8, new long[20], 0, 20))
                    .isInstanceOf(IndexOutOfBoundsException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void copiesWithinAndAcrossMappings(Access access) {
        long[] words = LongStream.rangeClosed(1, 100).toArray();
        try (MappedRegion region = open(access)) {
            region.reserve(PAGE_BYTES);
            region.reserve(2L * PAGE_BYTES);
            for (long offset : new long[] {4096, PAGE_BYTES - 80}) {
                long[] copy = new long[100];
                region.writePlain(offset, words, 0, 100);
                region.copyPlain(offset, 0, 100);
                region.readPlain(0, copy, 0, 100);
                assertThat(copy).isEqualTo(words);
                assertThat(region.getPlain(offset + 99 * 8)).isEqualTo(100);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void shortCopiesTouchOnlyTheirWords(Access access) {
        long[] words = LongStream.rangeClosed(1, 32).toArray();
        try (MappedRegion region = open(access)) {
            for (int count = 1; count <= 30; count++) {
                long[] expected = new long[32];
                System.arraycopy(words, 1, expected, 1, count);
                long first = region.locate(512L * count, 512);
                region.writePlainAt(first + 8, words, 1, count);
                region.copyPlainAt(first + 8, first + 264, count);
                long[] copy = new long[32];
                region.readPlainAt(first + 264, copy, 1, count);
                assertThat(copy).isEqualTo(expected);
                for (long place : new long[] {first, first + 256}) {
                    region.readPlainAt(place, copy, 0, 32);
                    assertThat(copy).isEqualTo(expected);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void relocatedRangeRunsOnIntoAPageThatAnotherOpenerAdded(Access access) {
        try (MappedRegion region = open(access);
                MappedRegion grower = open(access)) {
            region.locate(0, Long.BYTES);
            grower.reserve(2L * PAGE_BYTES);
            grower.writePlain(PAGE_BYTES - 8, new long[] {1, 2}, 0, 2);
            region.locate(PAGE_BYTES, Long.BYTES);
            long[] copy = new long[2];
            region.readPlainAt(region.relocate(PAGE_BYTES - 8), copy, 0, 2);
            assertThat(copy).containsExactly(1, 2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void readOnlyRegionThrowsInsteadOfCrashing(Access access) {
        try (MappedRegion region = MappedRegion.open(path, true, true, access)) {
            assertThat(region.getVolatile(0)).isZero();
            assertThatThrownBy(() -> region.setPlain(0, 1)).isInstanceOf(ReadOnlyBufferException.class);
            assertThatThrownBy(() -> region.compareAndSet(0, 0, 1)).isInstanceOf(ReadOnlyBufferException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void reachesPastFourGibibytes(Access access) throws IOException {
        long far = (4L << 30) + 64;
        try (RandomAccessFile sparse = new RandomAccessFile(path.toFile(), "rw");
                MappedRegion region = open(access)) {
            sparse.setLength(5L << 30);
            region.setVolatile(far, 7);
            sparse.seek(far);
            assertThat(sparse.read()).isEqualTo(7);
            assertThat(region.getVolatile(64)).isZero();
        }
    }

    @Test
    void racingGrowersOfBothKindsLoseNoWord() throws IOException {
        IntStream.range(0, 4).parallel().forEach(grower -> {
            try (MappedRegion region = open(Access.values()[grower % 2])) {
                for (long page = 1; page <= 24; page++) {
                    region.reserve(page * PAGE_BYTES);
                    region.setVolatile(page * PAGE_BYTES - 8 - grower * 8L, page);
                }
            }
        });
        try (MappedRegion region = open(Access.VAR_HANDLE)) {
            for (long page = 1; page <= 24; page++) {
                long[] words = new long[4];
                region.readPlain(page * PAGE_BYTES - 32, words, 0, 4);
                assertThat(words).containsOnly(page);
            }
        }
        assertThat(Files.size(path)).isLessThanOrEqualTo(32L * PAGE_BYTES);
    }

    @Test
    void followsGrowthByAnotherOpenerEvenWhenInterrupted() {
        try (MappedRegion grower = open(Access.RAW);
                MappedRegion follower = open(Access.VAR_HANDLE)) {
            Thread.currentThread().interrupt();
            grower.reserve(3L * PAGE_BYTES);
            grower.setVolatile(2L * PAGE_BYTES, 9);
            assertThat(follower.getVolatile(2L * PAGE_BYTES)).isEqualTo(9);
            assertThat(Thread.interrupted()).isTrue();
        }
    }
}
