package io.manyword.cli.demo;

import com.fasterxml.jackson.core.JsonGenerator;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Report;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** The report of a demo on several nodes. */
record GroupReport(int nodes, List<GroupOrdeal.Failover> failovers, DemoReport work) implements Report {
    @Override
    public void writeText(PrintWriter out) {
        out.printf(
                Locale.ROOT,
                "Nodes     %d, each with its own store; %s, the slowest in %.1f s; %s undone and made again%n",
                nodes,
                Messages.count(failovers.size(), "failover"),
                failovers.stream()
                        .mapToDouble(GroupOrdeal.Failover::seconds)
                        .max()
                        .orElse(0),
                Messages.count(
                        failovers.stream()
                                .mapToLong(failover -> failover.applied() - failover.kept())
                                .sum(),
                        "unconfirmed payment"));
        work.writeText(out);
    }

    @Override
    public void writeJson(JsonGenerator json) throws IOException {
        json.writeNumberField("nodes", nodes);
        json.writeArrayFieldStart("failovers");
        for (GroupOrdeal.Failover failover : failovers) {
            json.writeStartObject();
            json.writeStringField("from", failover.from());
            json.writeStringField("to", failover.to());
            json.writeNumberField("seconds", Math.round(failover.seconds() * 1000) / 1000.0);
            json.writeNumberField("confirmed", failover.confirmed());
            json.writeNumberField("applied", failover.applied());
            json.writeNumberField("kept", failover.kept());
            json.writeEndObject();
        }
        json.writeEndArray();
        work.writeJson(json);
    }
}
