package io.manyword.cli.node;

import com.fasterxml.jackson.core.JsonGenerator;
import io.manyword.ReplicationStatus;
import io.manyword.cli.console.Report;
import io.manyword.replication.Group;
import io.manyword.replication.MemberStatus;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A group's members, with an audit's verdicts if there was one. */
record MembersReport(List<MemberStatus> members, Map<String, Group.Verdict> verdicts, boolean needsPrimary)
        implements Report {
    static MembersReport after(Group group) {
        return new MembersReport(group.members(), Map.of(), false);
    }

    boolean isHealthy() {
        boolean hasPrimary =
                members.stream().anyMatch(member -> member.role().equals(Optional.of(ReplicationStatus.Role.PRIMARY)));
        return (hasPrimary || !needsPrimary) && verdicts.values().stream().allMatch(Group.Verdict.SAME::equals);
    }

    @Override
    public void writeText(PrintWriter out) {
        int idWidth = members.stream().mapToInt(member -> member.id().length()).reduce(2, Math::max);
        int addressWidth =
                members.stream().mapToInt(member -> member.address().length()).reduce(7, Math::max);
        String format = "%-" + idWidth + "s  %-" + addressWidth + "s  %-5s  %-11s %6s %12s %14s  %s";
        out.println(String.format(
                        Locale.ROOT,
                        format,
                        "id",
                        "address",
                        "votes",
                        "role",
                        "term",
                        "lag bytes",
                        "batches behind",
                        verdicts.isEmpty() ? "" : "audit")
                .stripTrailing());
        for (MemberStatus member : members) {
            boolean answered = member.role().isPresent();
            out.println(String.format(
                            Locale.ROOT,
                            format,
                            member.id(),
                            member.address(),
                            member.votes() ? "yes" : "no",
                            roleOf(member),
                            answered ? member.term() : "-",
                            answered ? member.lagBytes() : "-",
                            answered ? member.batchesBehind() : "-",
                            verdictOf(member))
                    .stripTrailing());
        }
    }

    @Override
    public void writeJson(JsonGenerator json) throws IOException {
        json.writeArrayFieldStart("members");
        for (MemberStatus member : members) {
            json.writeStartObject();
            json.writeStringField("id", member.id());
            json.writeStringField("address", member.address());
            json.writeBooleanField("votes", member.votes());
            json.writeStringField("role", roleOf(member));
            if (member.role().isPresent()) {
                json.writeNumberField("term", member.term());
                json.writeNumberField("lagBytes", member.lagBytes());
                json.writeNumberField("batchesBehind", member.batchesBehind());
            }
            if (verdicts.containsKey(member.id())) {
                json.writeStringField("audit", verdictOf(member));
            }
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private String verdictOf(MemberStatus member) {
        Group.Verdict verdict = verdicts.get(member.id());
        return verdict == null ? "" : verdict.name().toLowerCase(Locale.ROOT);
    }

    private static String roleOf(MemberStatus member) {
        return member.role().map(role -> role.name().toLowerCase(Locale.ROOT)).orElse("unreachable");
    }
}
