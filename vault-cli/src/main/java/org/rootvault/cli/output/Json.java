package org.rootvault.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.rootvault.cli.text.Escapes;
import org.rootvault.model.VaultPath;

/** Streams the one object that a command prints. It can be finished wherever the command fails. */
public final class Json {
  /** Adds members to an object, or objects to an array. */
  public interface Members {
    void addTo(Json json) throws IOException;
  }

  private final OutputStream out;

  /** Never fails, so a closed pipe cannot leave the writer in the middle of a member. */
  private final StringWriter pending = new StringWriter();

  private final JsonWriter writer = new JsonWriter(pending);
  private boolean begun;
  private boolean finished;

  Json(OutputStream out) {
    this.out = out;
  }

  public Json put(String name, String value) throws IOException {
    member(name).value(value);
    return this;
  }

  /** A name as text and, if it is not UTF-8, its exact bytes in a second member. */
  public Json put(String name, byte[] value) throws IOException {
    String decoded = new String(value, UTF_8);
    put(name, decoded);
    return Arrays.equals(decoded.getBytes(UTF_8), value)
        ? this
        : put(name + "Base64", Base64.getEncoder().encodeToString(value));
  }

  public Json put(String name, VaultPath value) throws IOException {
    return put(name, value.toBytes());
  }

  public Json put(String name, long value) throws IOException {
    member(name).value(value);
    return this;
  }

  /** JSON has no infinity, so a figure that has overflowed is null. */
  public Json put(String name, double value) throws IOException {
    if (Double.isFinite(value)) {
      member(name).value(value);
    } else {
      member(name).nullValue();
    }
    return this;
  }

  public Json put(String name, boolean value) throws IOException {
    member(name).value(value);
    return this;
  }

  public Json object(String name, Members members) throws IOException {
    member(name);
    element(members);
    return this;
  }

  public Json array(String name, Members elements) throws IOException {
    member(name).beginArray();
    try {
      elements.addTo(this);
    } finally {
      writer.endArray();
    }
    return this;
  }

  /** An array with an object for each item. */
  public <T> Json array(String name, List<T> items, Function<T, Members> membersOf)
      throws IOException {
    return array(
        name,
        array -> {
          for (T item : items) {
            array.element(membersOf.apply(item));
          }
        });
  }

  /** Adds an object to the array that is being written. */
  public void element(Members members) throws IOException {
    writer.beginObject();
    try {
      members.addTo(this);
    } finally {
      writer.endObject();
    }
    send();
  }

  boolean isBegun() {
    return begun;
  }

  void finish() throws IOException {
    begin();
    finished = true;
    writer.endObject();
    pending.write('\n');
    send();
  }

  private void send() throws IOException {
    // JSON allows the other controls unescaped in a string, but it may be read on a terminal.
    StringBuilder safe = new StringBuilder();
    String text = pending.toString();
    pending.getBuffer().setLength(0);
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      if (unit > ' ' && Escapes.isControl(unit)) {
        safe.append(Escapes.unicode(unit));
      } else {
        safe.append(unit);
      }
    }
    out.write(safe.toString().getBytes(UTF_8));
  }

  private JsonWriter member(String name) throws IOException {
    begin();
    return writer.name(name);
  }

  private void begin() throws IOException {
    if (finished) {
      throw new IOException("the JSON value is complete");
    }
    if (!begun) {
      begun = true;
      writer.beginObject();
    }
  }
}
