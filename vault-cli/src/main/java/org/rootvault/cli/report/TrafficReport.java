package org.rootvault.cli.report;

import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import org.rootvault.cli.output.Json;
import org.rootvault.cli.output.Messages;
import org.rootvault.cli.output.Output;
import org.rootvault.cli.text.Words;
import org.rootvault.model.Traffic;

/** The figures of {@code --stats}. As text they go to standard error, clear of any content. */
public record TrafficReport(Traffic traffic, long payload) {
  private static final String ROW = "%-8s %8s %8s %6s %8s %11s %11s";

  public void show(Output output, Messages messages) throws IOException {
    Optional<Json> json = output.json();
    if (json.isPresent()) {
      json.get().object("stats", this::addMembers);
      return;
    }
    output.flush();
    messages.line(ROW.formatted("", "gets", "puts", "lists", "deletes", "down", "up"));
    for (Traffic.Kind kind : Traffic.Kind.values()) {
      messages.line(row(Words.of(kind), traffic.of(kind)));
    }
    Traffic.Count total = traffic.total();
    messages.line(row("total", total));
    messages.line(
        Words.count(total.requests(), "request")
            + " moved "
            + Words.size(total.bytes())
            + (payload == 0
                ? ""
                : String.format(
                    Locale.ROOT, ", %.2fx the payload of %s", ratio(), Words.size(payload))));
  }

  private double ratio() {
    return (double) traffic.total().bytes() / payload;
  }

  private static String row(String name, Traffic.Count count) {
    return ROW.formatted(
        name,
        count.gets(),
        count.puts(),
        count.lists(),
        count.deletes(),
        Words.size(count.bytesDown()),
        Words.size(count.bytesUp()));
  }

  private void addMembers(Json json) throws IOException {
    for (Traffic.Kind kind : Traffic.Kind.values()) {
      json.object(Words.of(kind), membersOf(traffic.of(kind)));
    }
    json.object("total", membersOf(traffic.total())).put("payloadBytes", payload);
    if (payload > 0) {
      json.put("ratio", ratio());
    }
  }

  private static Json.Members membersOf(Traffic.Count count) {
    return json ->
        json.put("requests", count.requests())
            .put("gets", count.gets())
            .put("puts", count.puts())
            .put("lists", count.lists())
            .put("deletes", count.deletes())
            .put("bytesDown", count.bytesDown())
            .put("bytesUp", count.bytesUp());
  }
}
