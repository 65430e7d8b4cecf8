package io.manyword.cli.store;

import com.fasterxml.jackson.core.JsonGenerator;
import io.manyword.cli.console.Report;
import io.manyword.cli.store.Activity.Counts;
import io.manyword.cli.store.Activity.Holder;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What a store's clients did between two looks. */
record RatesReport(Activity before, Activity after) implements Report {
    private static final List<String> RATE_NAMES = List.of("commitsPerSecond", "retriesPerSecond", "helpsPerSecond");

    @Override
    public void writeText(PrintWriter out) {
        out.println(line("slot", "process", "commits/s", "retries/s", "helps/s", "commits", "state"));
        for (Holder client : after.clients()) {
            List<?> rates = rates(client).isEmpty() ? List.of("-", "-", "-") : rates(client);
            out.println(row(client.slot(), client.process(), rates, client.counts(), client.state()));
        }
        out.println(row("all", "", rates(before.all(), after.all()), after.all(), ""));
        if (after.replication() != null) {
            out.println(after.replication());
        }
        out.println();
    }

    @Override
    public void writeJson(JsonGenerator json) throws IOException {
        List<Facts> clients = after.clients().stream()
                .map(client -> withRates(client.describe(), rates(client)))
                .toList();
        Facts all = after.all().addTo(new Facts().with("seconds", seconds().setScale(3, RoundingMode.HALF_UP)));
        if (after.replication() != null) {
            all.with("replication", after.replication());
        }
        withRates(all, rates(before.all(), after.all()))
                .with("clients", clients)
                .writeJson(json);
    }

    /** None for a client that is new since the last look, because its slot's counts include earlier holders. */
    private List<BigDecimal> rates(Holder client) {
        Optional<Holder> earlier = before.clients().stream()
                .filter(other -> other.slot() == client.slot() && other.process() == client.process())
                .findFirst();
        return earlier.map(other -> rates(other.counts(), client.counts())).orElse(List.of());
    }

    private List<BigDecimal> rates(Counts from, Counts to) {
        return List.of(
                perSecond(to.commits() - from.commits()),
                perSecond(to.retries() - from.retries()),
                perSecond(to.helps() - from.helps()));
    }

    private BigDecimal perSecond(long count) {
        return BigDecimal.valueOf(count).divide(seconds(), 1, RoundingMode.HALF_UP);
    }

    private BigDecimal seconds() {
        return BigDecimal.valueOf(after.nanos() - before.nanos(), 9);
    }

    private static Facts withRates(Facts facts, List<BigDecimal> rates) {
        for (int i = 0; i < rates.size(); i++) {
            facts.with(RATE_NAMES.get(i), rates.get(i));
        }
        return facts;
    }

    private static String row(Object slot, Object process, List<?> rates, Counts counts, String state) {
        return line(slot, process, rates.get(0), rates.get(1), rates.get(2), counts.commits(), state);
    }

    private static String line(Object... cells) {
        return String.format(Locale.ROOT, "%4s %8s %12s %11s %11s %14s  %s", cells)
                .stripTrailing();
    }
}
