package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.RecordLayout.Capacity;
import io.manyword.RecordLayout.Scale;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordLayoutTest {
    private record Sample(
            long id,
            int size,
            double ratio,
            boolean open,
            @Scale(2) BigDecimal price,
            @Capacity(5) String name,
            @Capacity(3) byte[] blob) {}

    private static final RecordLayout<Sample> SAMPLES = RecordLayout.of(Sample.class);

    @Test
    void aRecordPassesThroughATable(@TempDir Path directory) {
        Sample sample = new Sample(-2, 3, 0.5, true, new BigDecimal("12.30"), "né", new byte[] {1, -1});
        try (Store store = Store.open(directory.resolve("rows.mw"));
                Client client = store.connect()) {
            Table table = store.table("rows", WholeRowTest.LAYOUT, 1);
            assertThat(SAMPLES.layout()).isEqualTo(table.layout());
            client.transact(tx -> SAMPLES.set(tx.row(table, 0), sample));
            client.transact(tx -> {
                assertThat(tx.row(table, 0)).hasToString(WholeRowTest.SHOWN);
                assertThat(SAMPLES.get(tx.row(table, 0)))
                        .usingRecursiveComparison()
                        .isEqualTo(sample);
            });
        }
    }

    @Test
    void aLateComponentThatDoesNotFitChangesNothing() {
        Row row = WholeRowTest.sample();
        for (byte[] blob : new byte[][] {null, new byte[4]}) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> SAMPLES.set(row, new Sample(9, 9, 9, false, BigDecimal.ONE, "x", blob)))
                    .withMessageContaining("blob:bytes(3)");
        }
        assertThat(row).hasToString(WholeRowTest.SHOWN);
    }

    @Test
    void aRowOfAnotherLayoutIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SAMPLES.get(Layout.parse("id:long").newRow()))
                .withMessageContainingAll("Sample", "\"id:long\"");
    }

    @Test
    void theConstructorsOwnExceptionIsPassedOn() {
        record Positive(long value) {
            Positive {
                if (value <= 0) {
                    throw new ArithmeticException("not positive");
                }
            }
        }
        RecordLayout<Positive> format = RecordLayout.of(Positive.class);
        assertThatThrownBy(() -> format.get(format.layout().newRow())).isInstanceOf(ArithmeticException.class);
    }

    @Test
    void unsuitableClassesAreExplained() {
        record Empty() {}
        record Timed(Instant time) {}
        record Unscaled(BigDecimal price) {}
        record Misplaced(@Scale(2) long price) {}
        record Huge(@Capacity(70_000) byte[] blob) {}
        assertRefused(Record.class, "not a record class");
        assertRefused(Empty.class, "at least one field");
        assertRefused(Timed.class, "time has type java.time.Instant");
        assertRefused(Unscaled.class, "Give it @RecordLayout.Scale");
        assertRefused(Misplaced.class, "Remove its @RecordLayout.Scale");
        assertRefused(Huge.class, "70000");
    }

    private static void assertRefused(Class<? extends Record> type, String phrase) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> RecordLayout.of(type))
                .withMessageContainingAll(type.getName(), phrase);
    }
}
