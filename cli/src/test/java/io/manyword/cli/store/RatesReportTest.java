package io.manyword.cli.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.cli.store.Activity.Counts;
import io.manyword.cli.store.Activity.Holder;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class RatesReportTest {
    @Test
    void ratesCoverTheIntervalAndNewClientsHaveNone() {
        Activity before = new Activity(
                1_000_000_000L,
                new Counts(900, 20, 2),
                List.of(holder(0, 70, new Counts(100, 10, 1)), holder(1, 71, new Counts(300, 10, 1))),
                null);
        Activity after = new Activity(
                3_000_000_000L,
                new Counts(1_000, 26, 3),
                List.of(
                        holder(0, 70, new Counts(150, 16, 2)),
                        holder(1, 72, new Counts(340, 10, 1)),
                        holder(2, 70, new Counts(510, 0, 0))),
                null);
        StringWriter text = new StringWriter();
        new RatesReport(before, after).writeText(new PrintWriter(text));
        assertThat(text.toString()).isEqualTo("""
                slot  process    commits/s   retries/s     helps/s        commits  state
                   0       70         25.0         3.0         0.5            150  connected
                   1       72            -           -           -            340  connected
                   2       70            -           -           -            510  connected
                 all                  50.0         3.0         0.5           1000

                """);
    }

    private static Holder holder(int slot, long process, Counts counts) {
        return new Holder(slot, process, "connected", counts);
    }
}
