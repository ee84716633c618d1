// Serves the Go package github.com/dop251/scsu on textpress's long-lived protocol.
package main

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"

	"github.com/dop251/scsu"
)

type request struct {
	ID        int
	Codec     string
	Direction string
	Options   map[string]any
	Input     string
	Pieces    int
	Reuse     []string
}

// encode writes each message with one Writer, and returns what the last one gave.
func encode(messages [][]byte, piece int) ([]byte, error) {
	var output bytes.Buffer
	var err error
	writer := scsu.NewWriter(&output)
	for _, message := range messages {
		output.Reset()
		writer.Reset(&output)
		err = nil
		for rest := []rune(string(message)); len(rest) > 0 && err == nil; {
			size := len(rest)
			if piece > 0 && piece < size {
				size = piece
			}
			_, err = writer.WriteString(string(rest[:size]))
			rest = rest[size:]
		}
	}
	return output.Bytes(), err
}

// decode reads each message with one Reader, and returns what the last one gave.
func decode(messages [][]byte) ([]byte, error) {
	var text string
	var err error
	reader := scsu.NewReader(nil)
	for _, message := range messages {
		reader.Reset(bytes.NewReader(message))
		text, err = reader.ReadString()
	}
	return []byte(text), err
}

func answer(asked request) (field string, value any) {
	defer func() {
		if failure := recover(); failure != nil {
			field, value = "crashed", fmt.Sprint("panic: ", failure)
		}
	}()
	// The Reader takes one byte at a time in any case.
	if asked.Codec != "scsu" || len(asked.Options) > 0 || (asked.Direction == "decode" && asked.Pieces > 0) {
		return "unsupported", true
	}
	var messages [][]byte
	for _, digits := range append(asked.Reuse, asked.Input) {
		message, _ := hex.DecodeString(digits)
		messages = append(messages, message)
	}
	var output []byte
	var err error
	if asked.Direction == "encode" {
		output, err = encode(messages, asked.Pieces)
	} else {
		output, err = decode(messages)
	}
	if err != nil {
		return "rejected", err.Error()
	}
	return "output", hex.EncodeToString(output)
}

func main() {
	requests, replies := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var asked request
		if requests.Decode(&asked) != nil {
			return
		}
		field, value := answer(asked)
		reply := map[string]any{"id": asked.ID, "abilities": []string{"pieces", "reuse"}, field: value}
		if replies.Encode(reply) != nil {
			return
		}
	}
}
