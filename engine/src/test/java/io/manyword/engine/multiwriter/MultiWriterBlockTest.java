package io.manyword.engine.multiwriter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MultiWriterBlockTest {
    enum Protocol {
        SEQUENTIAL,
        ONE_TO_MANY,
        ONE_TO_ONE;

        Region region(Shape shape) {
            return new ArrayRegion(
                    switch (this) {
                        case SEQUENTIAL -> SequentialBlock.bytes(shape);
                        case ONE_TO_MANY -> OneToManyBlock.bytes(shape);
                        case ONE_TO_ONE -> OneToOneBlock.bytes(shape);
                    });
        }

        MultiWriterBlock block(Region region, Shape shape) {
            return switch (this) {
                case SEQUENTIAL -> new SequentialBlock(region, 0, shape);
                case ONE_TO_MANY -> new OneToManyBlock(region, 0, shape);
                case ONE_TO_ONE -> new OneToOneBlock(region, 0, shape);
            };
        }
    }

    @ParameterizedTest
    @EnumSource
    void readReturnsTheLastWriteWhileSeatsChangeHands(Protocol protocol) {
        for (Shape shape :
                new Shape[] {new Shape(1, 1, 1), new Shape(3, 2, 5), new Shape(7, 1, 2), new Shape(64, 64, 2)}) {
            MultiWriterBlock block = protocol.block(protocol.region(shape), shape);
            SplittableRandom random = new SplittableRandom(shape.writers());
            long[] written = new long[1 + shape.words()];
            long[] read = new long[shape.words()];
            for (int round = 0; round < 10_000 / shape.writers(); round++) {
                Arrays.fill(read, -1);
                block.reader(random.nextInt(shape.readers())).read(read);
                assertThat(read).isEqualTo(Arrays.copyOfRange(written, 1, written.length));
                for (int writes = random.nextInt(4); writes > 0; writes--) {
                    Arrays.setAll(written, word -> random.nextLong());
                    block.writer(random.nextInt(shape.writers())).write(written, 1);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void impossibleLabelIsReportedAsDamage(Protocol protocol) {
        Shape shape = new Shape(2, 1, 1);
        Region region = protocol.region(shape);
        MultiWriterBlock block = protocol.block(region, shape);
        MultiWriterBlock.Reader reader = block.reader(0);
        for (long offset = 0; offset < region.size(); offset += Long.BYTES) {
            region.setPlain(offset, -1);
        }
        assertThatThrownBy(() -> reader.read(new long[1])).isInstanceOf(DamagedRegionException.class);
        assertThatThrownBy(() -> block.writer(1).write(new long[1], 0)).isInstanceOf(DamagedRegionException.class);
    }

    @ParameterizedTest
    @EnumSource
    void refusesSeatsThatItDoesNotHave(Protocol protocol) {
        Shape shape = new Shape(2, 3, 1);
        MultiWriterBlock block = protocol.block(protocol.region(shape), shape);
        assertThatThrownBy(() -> block.writer(2)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> block.reader(3)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    /** With values of zero, every bit that is ever set is a label's or a handshake's. */
    @ParameterizedTest
    @ValueSource(ints = {1, 8, 64})
    void controlBitsCountWhatEachReaderAddsToTheLabels(int readers) {
        Shape shape = new Shape(3, readers, 1);
        Region region = Protocol.ONE_TO_MANY.region(shape);
        MultiWriterBlock block = Protocol.ONE_TO_MANY.block(region, shape);
        int registerWords = (int) region.size() / shape.writers() / Long.BYTES;
        long lastRegister = region.size() - (long) registerWords * Long.BYTES;
        long[] everSet = new long[registerWords];
        SplittableRandom random = new SplittableRandom(readers);
        for (int round = 0; round < 5_000; round++) {
            block.reader(random.nextInt(readers)).read(new long[1]);
            block.writer(random.nextInt(shape.writers())).write(new long[1], 0);
            Arrays.setAll(everSet, word -> everSet[word] | region.getPlain(lastRegister + (long) word * Long.BYTES));
        }
        assertThat(Arrays.stream(everSet).map(Long::bitCount).sum())
                .isGreaterThan((long) block.labelBits() * readers / 2)
                .isLessThanOrEqualTo(block.controlBits());
    }

    @Test
    void refusesShapesBeyondTheLimits() {
        assertThatIllegalArgumentException().isThrownBy(() -> new Shape(65, 1, 1));
        assertThatIllegalArgumentException().isThrownBy(() -> new Shape(1, 0, 1));
    }
}
