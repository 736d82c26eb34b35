// For a pass that draws no pixels.
void main() {
}
