package org.rootvault.cli.report;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.rootvault.cli.failure.ExitCode;
import org.rootvault.cli.output.Json;
import org.rootvault.cli.output.Output;
import org.rootvault.cli.text.Words;
import org.rootvault.model.Estimate;

/** Tells what a put or a get would cost. */
public final class EstimateReport {
  private EstimateReport() {}

  public static ExitCode show(Estimate estimate, Output output) throws IOException {
    output.result(
        json -> addMembers(json, estimate),
        List.of(
            "lane      " + Words.of(estimate.lane()),
            "payload   " + Words.size(estimate.payloadBytes()),
            "bytes     "
                + Words.size(estimate.bytesDown())
                + " down, "
                + Words.size(estimate.bytesUp())
                + " up",
            "requests  "
                + Words.count(estimate.gets(), "get")
                + ", "
                + Words.count(estimate.puts(), "put"),
            "price     " + prices(estimate)));
    return ExitCode.DONE;
  }

  public static String prices(Estimate estimate) {
    return Stream.of(ListPrice.values())
        .map(price -> dollars(price.of(estimate)) + " on " + price)
        .collect(Collectors.joining(", ", "", " (list prices)"));
  }

  private static String dollars(double amount) {
    return amount > 0 && amount < 0.0001
        ? "<$0.0001"
        : String.format(Locale.ROOT, amount < 1 ? "$%.4f" : "$%,.2f", amount);
  }

  public static void addMembers(Json json, Estimate estimate) throws IOException {
    json.put("lane", Words.of(estimate.lane())).put("payloadBytes", estimate.payloadBytes());
    json.put("bytesDown", estimate.bytesDown()).put("bytesUp", estimate.bytesUp());
    json.put("gets", estimate.gets()).put("puts", estimate.puts());
    json.object(
        "priceUsd",
        prices -> {
          for (ListPrice price : ListPrice.values()) {
            prices.put(Words.of(price), price.of(estimate));
          }
        });
  }
}
