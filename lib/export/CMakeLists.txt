shadelab_module(export USES core scene io language technique shadergen render tune report)
